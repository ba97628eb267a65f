import { expect, test } from 'vitest';
import { parseSpec } from './parse-spec.js';

const SPEC = `# What a server MUST do

Prose may quote \`MUST\`, or name A-MUST-B. <!-- SHOULD -->

<!--
- **A-OLD** It MUST go.
-->

## Errors

- **A-ONE** A server MUST NOT say \`SHOULD\`,
  and MUST stop. *(inferred)*
- An ordinary item.
  1. **A-CLIENT-TWO** A client SHOULD wait. _(added)_ *Not checked: it MUST be
     seen by eye.*

\`\`\`json error.json
{"text": "MUST"}
\`\`\`

\`\`\`json
{}
\`\`\`
`;

test('finds requirements and examples', () => {
  const { requirements, lines, examples } = parseSpec(SPEC, 'spec.md');
  expect(requirements).toEqual([
    {
      id: 'A-ONE',
      level: 'MUST',
      text: 'A server MUST NOT say `SHOULD`, and MUST stop.',
      section: 'Errors',
      role: 'server',
    },
    {
      id: 'A-CLIENT-TWO',
      level: 'SHOULD',
      text: 'A client SHOULD wait.',
      section: 'Errors',
      role: 'client',
      unchecked: 'it MUST be seen by eye.',
    },
  ]);
  expect([...lines.values()]).toEqual([11, 14]);
  expect(examples).toEqual([{ schema: 'error.json', text: '{"text": "MUST"}\n', line: 17 }]);
});

test.each([
  ['- **A-B** It MUST and SHOULD.', 'spec.md:1: A-B has both MUST and SHOULD'],
  ['- **A-B** It SHALL and SHOULD.', 'spec.md:1: A-B has both SHALL and SHOULD'],
  ["- **A-B** It SHOULD, but MUSTN'T wait.", "A-B has both SHOULD and MUSTN'T"],
  ['- **A-B** A reply is OPTIONAL.', 'A-B has no level. OPTIONAL leaves a choice'],
  ['A reply is REQUIRED.', 'spec.md:1: REQUIRED stands outside a requirement'],
  ['- **A-B** It must, `MUST`.', 'spec.md:1: A-B has no level'],
  ['- **A-B** It MUST.\n- **A-B** It MUST.', 'spec.md:2: the id A-B is already used on line 1'],
  ['- **A-B** It MUST. *Not checked:*', 'needs a reason'],
  ['One line,\nand it **MUST** go on.', 'spec.md:2: MUST stands outside a requirement'],
  ['- **a-b** It SHOULD.', 'spec.md:1: SHOULD stands outside a requirement'],
  ['| a |\n| - |\n| x |\n| MUST |', 'spec.md:4: MUST stands outside'],
  ['<div>\nIt MUST.\n</div>', 'MUST stands outside'],
])('refuses %j', (text, message) => {
  expect(() => parseSpec(text, 'spec.md')).toThrow(message);
});

test.each(['-\u00a0', '-', '• '])('a requirement that begins with %j is not swallowed by the one above', (bullet) => {
  const text = `- **A-ONE** It MUST.\n${bullet}**A-TWO** It MUST too.\n`;
  expect(() => parseSpec(text, 'spec.md')).toThrow('spec.md:2: this is no list item');
});

test.each([
  ['It SHALL reply.', 'MUST'],
  ['It SHALL NOT reply, and MAY close.', 'MUST'],
  ['A reply is REQUIRED.', 'MUST'],
  ['A reply is RECOMMENDED, and a reason OPTIONAL.', 'SHOULD'],
  ['A reply is NOT RECOMMENDED.', 'SHOULD'],
  ['It SHOULD reply, and a reason is NOT REQUIRED.', 'SHOULD'],
])('%j is a %s', (sentence, level) => {
  expect(parseSpec(`It MAY wait.\n\n- **A-B** ${sentence}`, 'spec.md').requirements).toMatchObject([{ level }]);
});
