import { defineSuite } from 'tcp-conformance';
import { broker } from './client/broker.js';
import { contentChecks } from './client/contents.js';
import { flowChecks } from './client/flows.js';
import { forgetOutage, resendingChecks } from './client/resending.js';
import { deliveryChecks } from './deliveries.js';
import { matchingChecks } from './matching.js';
import { PUBLISH } from './packets.js';
import { sequenceCheck } from './sequences.js';

export default defineSuite({
  checks: [...deliveryChecks, ...matchingChecks, sequenceCheck],
  client: {
    server() {
      forgetOutage();
      return broker();
    },
    checks: [...contentChecks, ...flowChecks, ...resendingChecks],
    // A broker may give a client subscriptions of its own. A PUBREL cannot come out of nowhere.
    pushes: [{ type: PUBLISH, dup: false, qos: 0, retain: false, topic: 'kit/unasked', payload: 'hello' }],
  },
});
