import { defineSuite } from 'tcp-conformance';
import type { HypotenuseRequest } from '../../generated/hypotenuse/types.js';
import { client } from './client.js';
import { errorChecks } from './errors.js';
import { isOrdinary, model } from './model.js';
import { shutdownChecks } from './shutdown.js';
import { sideChecks } from './sides.js';

export default defineSuite({
  client,
  model,
  checks: [...sideChecks, ...errorChecks, ...shutdownChecks],
  generates(request, operation) {
    const { a, b } = request as HypotenuseRequest;
    return operation !== 'hypotenuse' || [a, b].every((side) => side >= 0 && isOrdinary(side));
  },
});
