import { HOSTILE } from './sample-reports.js';
import { DEMO_MANIFEST, scratchProject } from './scratch-project.js';

// A spec file cannot hold NUL or a lone surrogate, and its Markdown is meant as Markdown.
const RAW_HTML = HOSTILE.split('\n').slice(0, 2).join(' ').replace('<!--', '');

const SPEC = `# Demo ${RAW_HTML}

${RAW_HTML}

[common](../common/spec.md#the-stream) [sibling](../other/spec.md#OTH-PONG) [schema](../../schemas/demo/ping.json)
[transcript](../../suites/demo/transcripts/ping.yaml) [here](#search) [unpublished](../../NOTES.md)
[script](javascript:globalThis.pwned=1) ![remote](http://image.invalid/x.png) ![local](dot.svg)

## Search

- An ordinary item.
- **DEM-PONG** A ping MUST get a pong, ${RAW_HTML}.
  - A remark inside it.

\`\`\`json ping.json
{ "type": "ping", "text": "</code><script>globalThis.pwned = 1</script>" }
\`\`\`

## Search

\`\`\`"><img
<img src=x>
\`\`\`
`;

const PING = {
  description: RAW_HTML,
  type: 'object',
  required: ['type'],
  properties: {
    type: { const: 'ping' },
    text: { type: 'string', maxLength: 99, description: RAW_HTML },
    '<img src=x>': { enum: [HOSTILE] },
    constructor: {
      oneOf: [{ type: 'null' }, { type: 'object', properties: { inner: { type: 'integer', minimum: 1 } } }],
    },
    tree: { $ref: '#/definitions/Tree' },
  },
  definitions: { Tree: { type: 'array', items: { $ref: '#/definitions/Tree' } } },
  examples: [{ type: 'ping' }],
};

/** A user's project of two protocols, with hostile text, every kind of link and a recursive schema. */
export function awkwardProject(): string {
  const operations = { ping: { request: '../demo/ping.json', reply: '../demo/pong.json', requirement: 'OTH-PONG' } };
  const steps = [{ send: { type: 'ping', text: HOSTILE }, note: HOSTILE }, { expect: { text: { $type: 'string' } } }];
  return scratchProject({
    'spec/demo/protocol.json': {
      ...DEMO_MANIFEST,
      title: RAW_HTML,
      summary: HOSTILE,
      waive: { 'COM-JOINED': RAW_HTML },
    },
    'spec/demo/spec.md': SPEC,
    'spec/demo/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"><circle r="9"/></svg>',
    'schemas/demo/ping.json': PING,
    'suites/demo/transcripts/ping.yaml': { formatVersion: 1, title: HOSTILE, requirements: ['DEM-PONG'], steps },
    'spec/other/protocol.json': { ...DEMO_MANIFEST, id: 'other', title: 'Other', operations },
    'spec/other/spec.md': '- **OTH-PONG** A ping MUST get a pong.\n',
    'schemas/other/unused.json': { type: 'string' },
  });
}
