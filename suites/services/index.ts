import { defineSuite } from 'tcp-conformance';
import { client } from './client.js';
import { countingChecks } from './counting.js';
import { model, operandsOf, type Request, staysIn32Bits } from './model.js';
import { objectStreamChecks } from './object-stream.js';
import { features, offeredChecks } from './offered.js';
import { storyboardChecks } from './storyboard.js';
import { additionChecks } from './sums.js';

export default defineSuite({
  client,
  model,
  features,
  featuresRequiredBy: 'SVC-ALL',
  checks: [...offeredChecks, ...additionChecks, ...countingChecks, ...storyboardChecks, ...objectStreamChecks],
  generates(value) {
    const request = value as Request;
    if (request.type === 'add' || request.type === 'addmany') return staysIn32Bits(operandsOf(request));
    return request.type !== 'charcount' || !request.findchar || request.find.length === 1;
  },
});
