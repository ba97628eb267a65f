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

test.each([
  '**MQTT-3.1.0-1** It MUST close.',
  '[MQTT-3.1.0-1] It MUST close.',
  '[MQTT-3.1.0-1]: It MUST close.',
  '**[MQTT-3.1.0-1]** It MUST close.',
  '\\[MQTT-3.1.0-1\\] It MUST close.',
  'It MUST close [MQTT-3.1.0-1].',
  'It MUST close. [MQTT-3.1.0-1]',
  'It MUST close. [MQTT-3.1.0-1].',
  'It MUST close\n  **[MQTT-3.1.0-1]**.',
  'It MUST close. **[MQTT-3.1.0-1]** *(inferred)*',
  'It MUST close. *(inferred)* [MQTT-3.1.0-1]',
  'It MUST close [MQTT-3.1.0-1]. *Not checked: it is\n  like [MQTT-3.1.0-2].*',
])('%j states an id as its standard writes it', (item) => {
  expect(parseSpec(`- ${item}`, 'spec.md').requirements).toMatchObject([
    { id: 'MQTT-3.1.0-1', text: 'It MUST close.', role: 'server' },
  ]);
});

test('an id that refers to a requirement states none', () => {
  const text = `- **A-1** It MUST close.
- **A-2** It MUST wait, unlike in [A-1].
- [A-3] It MUST stay [A-1]
- It MUST, despite [A-1] [A-4].
- [A-1](#A-1) aside, it MUST go [A-5].
- See [A-1].
- [A-1] is the first.
- **TLS-1.2** is a version.`;
  expect(parseSpec(text, 'spec.md').requirements.map(({ id, text }) => `${id}: ${text}`)).toEqual([
    'A-1: It MUST close.',
    'A-2: It MUST wait, unlike in [A-1].',
    'A-3: It MUST stay [A-1]',
    'A-4: It MUST, despite [A-1].',
    'A-5: [A-1](#A-1) aside, it MUST go.',
  ]);
});

test.each([
  ['- [A-1](a.html) It MUST.', 'MUST stands outside'],
  ['- It MUST [A-1](a.html).', 'MUST stands outside'],
  ['- It MUST [so][A-1].\n\n[A-1]: a.html', 'MUST stands outside'],
  ['- It MUST [A-1].\n\n[A-1]: a.html', 'MUST stands outside'],
  ['- It MUST, as [A-1] says.', 'MUST stands outside'],
  ['- [A-1.1] It MUST.\n- It MUST, as in [A-1.1].', 'spec.md:2: the id A-1.1 is already used on line 1'],
  ['- [A-1.1] It must. *Not checked: by eye.*', 'A-1.1 has no level'],
  ['- [A-1] It MUST.\n-[A-2] It MUST.', 'spec.md:2: this is no list item'],
])('refuses %j', (text, message) => {
  expect(() => parseSpec(text, 'spec.md')).toThrow(message);
});

test.each(['[A-1] It MUST. *(client)*', 'It MUST [A-1]. *(inferred)* _(client)_ *Not checked: by eye.*'])(
  '%j binds the client',
  (item) => {
    expect(parseSpec(`- ${item}`, 'spec.md').requirements).toMatchObject([{ text: 'It MUST.', role: 'client' }]);
  },
);
