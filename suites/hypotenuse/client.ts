import type { ClientSuite } from 'tcp-conformance';
import type { HypotenuseRequest } from '../../generated/hypotenuse/types.js';
import { isOrdinary } from './model.js';

export const client: ClientSuite = {
  server:
    () =>
    (request, { operation, fault }) => {
      if (fault || operation !== 'hypotenuse') return undefined;
      const { a, b } = request as HypotenuseRequest;
      // Math.hypot can be a digit off, and a client may compare with the plain formula.
      if (isOrdinary(a) && isOrdinary(b)) return { send: [{ operation: 1, a, b, result: Math.sqrt(a * a + b * b) }] };
      if (Number.isFinite(Math.hypot(a, b))) return undefined;
      return { send: [{ error: 2, message: 'The result does not fit a double' }] };
    },
};
