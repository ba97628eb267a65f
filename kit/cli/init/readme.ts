import { PORT } from './project-files.js';
import type { Names } from './starter.js';

export function readme({ id, title }: Names): string {
  return `# ${title}

A protocol project for tcp-conformance. Run these in this folder:

\`\`\`sh
conformance --reference                 # test the reference server
conformance --protocol . --target ${PORT}  # test your own
conformance generate                    # after each change: new types, and a check that the files agree
conformance docs --out site             # the spec as a web site
\`\`\`

- \`spec/${id}/spec.md\` states the requirements. Each is a list item with an id and a level.
- \`spec/${id}/protocol.json\` gives the framing, the operations, and the answers to bad input.
- \`schemas/${id}/\` has a JSON Schema for each message. The test requests are made from these.
- \`suites/${id}/transcripts/\` holds conversations to replay. \`conformance record\` writes more.
- \`reference-impl/${id}/server.ts\` is the reference server. Only \`--reference\` and \`serve\` need it.
- \`generated/\` holds types and validators for your own code. Do not edit it.

The manual is in the package: begin with \`docs/tutorial.md\`, and look things up in \`docs/protocols.md\`.
`;
}
