import { below, catching, fileError, quoted, UsageError } from '../../base/index.js';
import type { Protocol } from '../../checks/types.js';
import { simplestValue } from '../../values/index.js';
import type { ProtocolSources } from '../read-sources.js';

/** Every operation for which no request can be made, or whose reply would be taken for something else. */
export function operationProblems(protocol: Protocol, { manifest }: ProtocolSources): string[] {
  const { schemas } = protocol;
  return Object.entries(manifest.value.operations).flatMap(([operation, { request, reply, generate = true }]) => {
    const problem = (message: string): string =>
      fileError(manifest.path, manifest.line(below('/operations', operation)), message).message;
    const mistaken = reply === undefined ? undefined : mistakenReply(protocol, reply);
    if (mistaken) return problem(mistaken);
    if (generate === false) return [];
    try {
      simplestValue({ schemas, name: request, narrow: generate === true ? undefined : generate });
      return [];
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      const cause = `no request can be made for ${quoted(operation)} (${error.message}).`;
      return problem(`${cause} Give ${request} "examples" that fit, or set "generate" to false.`);
    }
  });
}

/** A server that serves bad input passes if its reply fits the error schema, and one that fits a push is never seen. */
function mistakenReply({ schemas, manifest: { error, pushes = [] } }: Protocol, reply: string): string | undefined {
  // Replies are only validated, so their schemas need not be ones that values can be made from.
  const sampleOf = (name: string): unknown => catching(UsageError, () => simplestValue({ schemas, name }));
  const sample = sampleOf(reply);
  const refusal = error === undefined ? undefined : sampleOf(error);
  // A reply schema may take in the errors on purpose.
  const errors = error === undefined || refusal === undefined || schemas.validator(reply)(refusal) ? [] : [error];
  const rival = [...pushes, ...errors].find((name) => sample !== undefined && schemas.validator(name)(sample));
  if (rival === undefined) return undefined;
  const cause = `the reply ${quoted(sample)} also fits ${rival}, and would pass for ${rival === error ? 'an error' : 'a push'}.`;
  return `${cause} Tell the two apart in ${rival}, with "required" or "const".`;
}
