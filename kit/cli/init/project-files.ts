import type { FramingSpec } from '../../../generated/kit/manifest.js';
import { safeYaml } from '../../base/files/write-yaml.js';
import { pathsOf } from '../../project/paths.js';
import { DRAFTS } from '../../spec/schemas/dialects.js';
import { FRAMING_CHOICES } from './framings.js';
import { inlineJson, jsonText } from './json-text.js';
import type { Names, Starter } from './starter.js';

export const PORT = 7000;

/** The sources of a new protocol, by their paths in its project. */
export function projectFiles(names: Names, type: FramingSpec['type']): Record<string, string> {
  const { starter, parameters, sentence } = FRAMING_CHOICES[type];
  const paths = pathsOf(names.id);
  const schema = (title: string, description: string, rest: object): string =>
    `${jsonText({ $schema: DRAFTS['07'], title, description, ...rest })}\n`;
  return {
    [paths.spec]: spec(names, starter, sentence),
    [paths.manifest]: `${jsonText(manifest(names, starter, { type, ...parameters }))}\n`,
    [`${paths.schemas}/echo-request.json`]: schema('EchoRequest', 'Asks for a text back.', starter.request),
    [`${paths.schemas}/echo-reply.json`]: schema('EchoReply', 'Repeats the text.', starter.reply),
    [`${paths.schemas}/error.json`]: schema('ErrorReply', 'Refuses a request.', starter.error),
    [`${paths.transcripts}/hello.yaml`]: transcript(names, starter),
    [paths.server]: server(names, starter),
  };
}

function spec({ title, prefix }: Names, { message, request, reply, error, faults }: Starter, framing: string): string {
  const example = (name: string, [value]: readonly unknown[]): string =>
    `\`\`\`json ${name}\n${inlineJson(value)}\n\`\`\``;
  const refusals = [...new Set(Object.values(faults))].map(
    ({ name, sentence }) => `- **${prefix}-${name}** ${sentence}`,
  );
  return `# ${title}

A client sends requests, and the server answers each in order.

## Wire

${framing} A message is ${message}.

## Echo

${example('echo-request.json', request.examples)}

${example('echo-reply.json', reply.examples)}

- **${prefix}-ECHO** A server MUST answer an echo request with the same text.

## Errors

${example('error.json', error.examples)}

${refusals.join('\n')}
- **${prefix}-STAYS-OPEN** After an error the connection SHOULD stay open.
`;
}

function manifest({ id, title, prefix }: Names, { codec, expect, pad, faults }: Starter, framing: FramingSpec): object {
  const rules = Object.entries(faults).map(([kind, { name, reply }]) => {
    return [kind, [{ requirement: `${prefix}-${name}`, replies: reply === undefined ? undefined : [reply] }]];
  });
  const echo = { request: 'echo-request.json', reply: 'echo-reply.json', expect, requirement: `${prefix}-ECHO` };
  return {
    formatVersion: 1,
    id,
    title,
    summary: 'Sends a text back.',
    port: PORT,
    wire: { framing, codec },
    operations: { echo: pad === undefined ? echo : { ...echo, pad, padEchoed: true } },
    error: 'error.json',
    staysOpen: `${prefix}-STAYS-OPEN`,
    faults: Object.fromEntries(rules),
  };
}

function transcript({ prefix }: Names, { request, reply, unknownRequest, faults }: Starter): string {
  const unknown = faults.unknownOperation;
  const refusal = `${prefix}-${unknown?.name}`;
  return safeYaml({
    formatVersion: 1,
    title: 'An echo, and a request that the server does not know',
    requirements: [`${prefix}-ECHO`, refusal],
    steps: [
      { send: request.examples[0] },
      { expect: reply.examples[0] },
      { send: unknownRequest },
      { expect: unknown?.reply ?? { $schema: 'error.json' }, requirement: refusal },
    ],
  });
}

function server({ id }: Names, { answers }: Starter): string {
  return `import type { RunningServer, ServeOptions } from 'tcp-conformance';
import { type Fault, startServer } from 'tcp-conformance/reference';
import type { EchoReply, ErrorReply } from '../../generated/${id}/types.js';
import { isEchoRequest } from '../../generated/${id}/validators.js';

${answers}

export function serve({ wire, host, port, log }: ServeOptions): Promise<RunningServer> {
  return startServer({ wire, handle, refuse }, { host, port, log });
}
`;
}

export function readme({ id, title }: Names, hasLayout: boolean): string {
  const messages = hasLayout
    ? `- \`spec/${id}/layout.yaml\` gives the bytes of each message. Schemas, types and test requests are made from it.
- \`spec/${id}/protocol.yaml\` names the messages, and gives the operations and the answers to bad input.`
    : `- \`spec/${id}/protocol.json\` gives the framing, the operations, and the answers to bad input.
- \`schemas/${id}/\` has a JSON Schema for each message. The test requests are made from these.`;
  return `# ${title}

A protocol project for tcp-conformance. Run these in this folder:

\`\`\`sh
conformance --reference                 # test the reference server
conformance --protocol . --target ${PORT}  # test your own
conformance generate                    # after each change: new types, and a check that the files agree
conformance docs --out site             # the spec as a web site
\`\`\`

- \`spec/${id}/spec.md\` states the requirements. Each is a list item with an id and a level.
${messages}
- \`suites/${id}/transcripts/\` holds conversations to replay. \`conformance record\` writes more.
- \`reference-impl/${id}/server.ts\` is the reference server. Only \`--reference\` and \`serve\` need it.
- \`generated/\` holds types and validators for your own code. Do not edit it.

The manual is in the package: begin with \`docs/${hasLayout ? 'layouts' : 'tutorial'}.md\`, and look things up in \`docs/protocols.md\`.
`;
}
