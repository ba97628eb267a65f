import {
  below,
  catching,
  didYouMean,
  fileError,
  itemsOf,
  lineAt,
  quoted,
  readJson,
  UsageError,
  valueAt,
} from '../../base/index.js';
import type { Protocol } from '../../checks/types.js';
import type { SpecExample } from '../../spec/markdown/parse-spec.js';
import { allPushes } from '../../spec/messages.js';
import { narrowingOf } from '../../spec/narrowing.js';
import { typedOptions, withDefaults } from '../../spec/options.js';
import { validatorsInside } from '../../spec/schemas/compile.js';
import { explain } from '../../spec/schemas/explain.js';
import { SCHEMA_FILE } from '../../spec/schemas/library.js';
import { subschemas } from '../../spec/schemas/walk.js';
import type { Validator } from '../../spec/types.js';
import { simplestValue } from '../../values/index.js';
import type { ProtocolSources } from '../read-sources.js';

/** Every example in the spec or in a schema that its schema refuses. */
export function exampleProblems(protocol: Protocol, { spec, schemas }: ProtocolSources): string[] {
  const problems = spec.examples.flatMap((example) => specExampleProblem(protocol, spec.path, example) ?? []);
  const validatorAt = validatorsInside(schemas);
  for (const [name, file] of schemas.files) {
    for (const [{ examples }, pointer] of subschemas(schemas.documents[name])) {
      // OpenAPI's `example` need not fit.
      if (valueAt(file.value, below(pointer, 'example')) !== undefined) continue;
      for (const [index, example] of Array.isArray(examples) ? itemsOf(examples).entries() : []) {
        const fault = faultOf(validatorAt({ name, pointer }), example);
        if (!fault) continue;
        const line = file.line(below(pointer, 'examples', index) + fault.pointer);
        problems.push(fileError(file.path, line, `this example does not fit its schema: ${fault.message}`).message);
      }
    }
  }
  return problems;
}

function specExampleProblem({ schemas }: Protocol, path: string, { schema, text, line }: SpecExample) {
  const problem = (message: string, linesDown = 0): string => fileError(path, line + linesDown, message).message;
  const names = Object.keys(schemas.documents);
  if (!names.includes(schema) && !SCHEMA_FILE.test(schema)) return undefined;
  if (!names.includes(schema)) return problem(`${quoted(schema)} names no schema.${didYouMean(schema, names)}`);
  let value: unknown;
  try {
    // An example shows what goes on the wire, so it gets none of the leniency that a user's files do.
    value = readJson(text);
  } catch (error) {
    const { message } = error as Error;
    const position = Number(/at position (\d+)/.exec(message)?.[1] ?? 0);
    return problem(`this example is not JSON: ${message.replace(/\s+/g, ' ')}.`, lineAt(text, position));
  }
  const fault = faultOf(schemas.validator(schema), value);
  return fault && problem(`this example does not fit ${schema}: ${fault.message}`);
}

const faultOf = (validate: Validator, value: unknown) =>
  validate(value) ? undefined : explain(validate.errors ?? [], value);

/** Every operation for which no request can be made, or whose reply would be taken for something else. */
export function operationProblems(protocol: Protocol, { manifest }: ProtocolSources): string[] {
  const { schemas } = protocol;
  const options = typedOptions(manifest.value, withDefaults(manifest.value, {}));
  return Object.entries(manifest.value.operations).flatMap(([operation, spec]) => {
    const { request, reply, generate } = spec;
    const problem = (message: string): string =>
      fileError(manifest.path, manifest.line(below('/operations', operation)), message).message;
    const mistaken = reply === undefined ? undefined : mistakenReply(protocol, reply, spec.in);
    if (mistaken) return problem(mistaken);
    if (generate === false) return [];
    try {
      simplestValue({ schemas, name: request, narrow: narrowingOf(spec, { schemas, options }) });
      return [];
    } catch (error) {
      if (!(error instanceof UsageError)) throw error;
      const cause = `no request can be made for ${quoted(operation)} (${error.message}).`;
      return problem(`${cause} Give ${request} "examples" that fit, or set "generate" to false.`);
    }
  });
}

/** A server that serves bad input passes if its reply fits the error schema, and one that fits a push is never seen. */
function mistakenReply({ schemas, manifest }: Protocol, reply: string, states?: readonly string[]): string | undefined {
  const { error, notReady, busy } = manifest;
  const pushes =
    states?.flatMap((state) => manifest.states?.[state]?.pushes ?? manifest.pushes ?? []) ?? allPushes(manifest);
  // Replies are only validated, so their schemas need not be ones that values can be made from.
  const sampleOf = (name: string): unknown => catching(UsageError, () => simplestValue({ schemas, name }));
  const sample = sampleOf(reply);
  const refusal = error === undefined ? undefined : sampleOf(error);
  // A reply schema may take in the errors on purpose.
  const errors = error === undefined || refusal === undefined || schemas.validator(reply)(refusal) ? [] : [error];
  const rival = [...pushes, ...errors, notReady, busy].find(
    (name) => name && sample !== undefined && schemas.validator(name)(sample),
  );
  if (rival === undefined) return undefined;
  const cause = `the reply ${quoted(sample)} also fits ${rival}, and would pass for ${rival === error ? 'an error' : pushes.includes(rival) ? 'a push' : 'the answer of a server that cannot serve yet'}.`;
  return `${cause} Tell the two apart in ${rival}, with "required" or "const".`;
}
