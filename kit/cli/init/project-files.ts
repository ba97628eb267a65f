import type { FramingSpec } from '../../../generated/kit/manifest.js';
import metadata from '../../../package.json' with { type: 'json' };
import { describeFraming } from '../../project/draft/describe-wire.js';
import { filesOf, type Section } from '../../project/draft/draft.js';
import type { Names } from '../../project/draft/names.js';
import { pathsOf } from '../../project/paths.js';
import { FRAMING_CHOICES } from './framings.js';
import type { Starter } from './starter.js';

export const PORT = 7000;

/** The sources of a new protocol, by their paths in its project. */
export function projectFiles(names: Names, type: FramingSpec['type']): Record<string, string> {
  const { starter, parameters } = FRAMING_CHOICES[type];
  const framing = { type, ...parameters };
  const files = filesOf({
    names,
    lead: 'A client sends requests, and the server answers each in order.',
    sections: sections(names, starter, framing),
    manifest: manifest(names, starter, framing),
    schemas: {
      'echo-request.json': { title: 'EchoRequest', description: 'Asks for a text back.', ...starter.request },
      'echo-reply.json': { title: 'EchoReply', description: 'Repeats the text.', ...starter.reply },
      'error.json': { title: 'ErrorReply', description: 'Refuses a request.', ...starter.error },
    },
    transcripts: { hello: transcript(names, starter) },
  });
  return { ...files, [pathsOf(names.id).server]: server(names, starter) };
}

function sections({ prefix }: Names, { message, faults }: Starter, framing: FramingSpec): Section[] {
  const refusals = [...new Set(Object.values(faults))].map(({ name, sentence }) => ({
    id: `${prefix}-${name}`,
    sentence,
  }));
  return [
    { title: 'Wire', text: `Each message ${describeFraming(framing)}. A message is ${message}.` },
    {
      title: 'Echo',
      examples: ['echo-request.json', 'echo-reply.json'],
      requirements: [{ id: `${prefix}-ECHO`, sentence: 'A server MUST answer an echo request with the same text.' }],
    },
    {
      title: 'Errors',
      examples: ['error.json'],
      requirements: [
        ...refusals,
        { id: `${prefix}-STAYS-OPEN`, sentence: 'After an error the connection SHOULD stay open.' },
      ],
    },
  ];
}

function manifest({ prefix }: Names, { codec, expect, pad, faults }: Starter, framing: FramingSpec): object {
  const rules = Object.entries(faults).map(([kind, { name, reply }]) => {
    return [kind, [{ requirement: `${prefix}-${name}`, replies: reply === undefined ? undefined : [reply] }]];
  });
  const echo = { request: 'echo-request.json', reply: 'echo-reply.json', expect, requirement: `${prefix}-ECHO` };
  return {
    summary: 'Sends a text back.',
    port: PORT,
    wire: { framing, codec },
    operations: { echo: pad === undefined ? echo : { ...echo, pad, padEchoed: true } },
    error: 'error.json',
    staysOpen: `${prefix}-STAYS-OPEN`,
    faults: Object.fromEntries(rules),
  };
}

function transcript({ prefix }: Names, { request, reply, unknownRequest, faults }: Starter): object {
  const unknown = faults.unknownOperation;
  const refusal = `${prefix}-${unknown?.name}`;
  return {
    title: 'An echo, and a request that the server does not know',
    requirements: [`${prefix}-ECHO`, refusal],
    steps: [
      { send: request.examples[0] },
      { expect: reply.examples[0] },
      { send: unknownRequest },
      { expect: unknown?.reply ?? { $schema: 'error.json' }, requirement: refusal },
    ],
  };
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

The kit needs Node ${metadata.engines.node.replace('>=', '')} or newer. If it is installed in a project and not on your path, put \`npx\` or \`pnpm exec\`
before each command.

- \`spec/${id}/spec.md\` states the requirements. Each is a list item with an id and a level.
${messages}
- \`suites/${id}/transcripts/\` holds conversations to replay. \`conformance record\` writes more.
- \`reference-impl/${id}/server.ts\` is the reference server. Only \`--reference\` and \`serve\` need it.
- \`generated/\` holds types and validators for your own code. Do not edit it.

The manual is in the package: begin with \`docs/${hasLayout ? 'layouts' : 'protocols'}.md\`.
`;
}
