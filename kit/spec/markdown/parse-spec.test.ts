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
  ['A reply is REQUIRED.', 'spec.md:1: REQUIRED stands outside a requirement'],
  ['- **A-B** It must, `MUST`.', 'spec.md:1: A-B has no level'],
  ['- **A-B** It MUST.\n- **A-B** It MUST.', 'spec.md:2: the id A-B is already used on line 1'],
  ['- **A-B** It MUST. *Not checked:*', 'needs a reason'],
  ['One line,\nand it **MUST** go on.', 'spec.md:2: MUST stands outside a requirement'],
  ['- **a-b** It SHOULD.', 'spec.md:1: "a-b" is no id, so this SHOULD is in no requirement'],
  ['- **3.1.2** It MUST.', '"3.1.2" is no id'],
  ['It MUST go [REQ_1].', '"REQ_1" is no id'],
  ['R1: It MUST go.', '"R1" is no id'],
  ['## A-1 Going\n\nIt MUST go.', 'An id in a heading states none'],
  ['- **A-B** It must go.', 'write MUST'],
  ['It must go [A-1].', 'write MUST'],
  ['| a | b |\n| - | - |\n| A-1 | It `SHOULD` go. |', 'write SHOULD'],
  ['- **A-B** It MAY NOT go.', 'RFC 2119 has no MAY NOT'],
  ['- **A-B** It SHOULD log.\n  - It MUST NOT log names.', 'A-B has both SHOULD and MUST'],
  ['Text MUST be Unicode (UTF-8).', 'MUST stands outside'],
  ['```\ncode\n\n- **A-1** It MUST go.\n', 'spec.md:1: this code fence is never closed'],
  ['**A-1** It MUST go.\n---', 'this requirement is a heading'],
  ['Note\n\n    **A-1** It MUST go.', 'spec.md:3: this requirement is indented so far'],
  ['It MUST go.\nIt SHOULD stay.', '2 mistakes'],
  ['The key words MUST and MAY are as in RFC 2119. It MUST go.', 'MUST stands outside'],
  ['It MUST go [A-1]. It SHOULD stay.', 'SHOULD stands outside'],
  ['- **A-B** It\n  - MUST go\n  - SHOULD stay', 'A-B has both MUST and SHOULD'],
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

const stated = (text: string) => parseSpec(text, 'spec.md').requirements.map((r) => `${r.id} ${r.level} ${r.text}`);

const IDS = ['**A-1.2**', '**A-1.2:**', '**A-1.2**:', '[A-1.2]', '**[A-1.2]**:', 'A-1.2:', '`A-1.2` —', '(A-1.2)'];
const SENTENCES = [
  ...IDS.map((id) => `${id} It MUST go.`),
  ...['[A-1.2]', '**[A-1.2]**', '**A-1.2**', '(A-1.2)'].flatMap((id) => [`It MUST go ${id}.`, `It MUST go. ${id}`]),
];

test.each(SENTENCES)('%j is a requirement in a list, a paragraph, a quotation and a table', (sentence) => {
  for (const text of [`- ${sentence}`, `1. ${sentence}`, sentence, `> ${sentence}`, `| a |\n| - |\n| ${sentence} |`]) {
    expect(stated(text), text).toEqual(['A-1.2 MUST It MUST go.']);
  }
});

test('a row gives its id and its level in any column', () => {
  const text = `| Level (MUST?) | id | rule |\n| - | - | - |\n| MUST | A-1 | It MUST go. |\n| SHOULD | **A-2** | Stay. |\n| MAY | A-3 | Rest. |`;
  expect(stated(text)).toEqual(['A-1 MUST It MUST go.', 'A-2 SHOULD SHOULD: Stay.']);
  expect([...parseSpec(text, 'spec.md').lines.values()]).toEqual([3, 4]);
});

test.each([
  'It MUST go [A-1]. It MAY rest [A-3].\nIt SHOULD stay, unlike in [A-1] [A-2]. That is all.',
  '- It MUST go. [A-1]\n  It SHOULD stay, unlike in [A-1]. [A-2]',
  '**A-1** It MUST go.\n**A-2** It SHOULD stay, unlike in [A-1].',
  'A-1: It MUST go.\nA-2: It SHOULD stay, unlike in [A-1].',
  'It MUST go (A-1).\nIt SHOULD stay, unlike in [A-1] (A-2).',
  'First some prose. [A-1] It MUST go.\n[A-2] It SHOULD stay, unlike in [A-1].',
])('%j holds two requirements', (text) => {
  expect(stated(text)).toEqual(['A-1 MUST It MUST go.', 'A-2 SHOULD It SHOULD stay, unlike in [A-1].']);
  expect([...parseSpec(text, 'spec.md').lines.values()]).toEqual([1, 2]);
});

test('a reference at the end of an inner sentence does not split a requirement', () => {
  expect(stated('- It MUST go [A-1].\n- It MUST use [ISO-8601]. It MUST obey [A-1]. It MUST end [A-2].')).toEqual([
    'A-1 MUST It MUST go.',
    'A-2 MUST It MUST use [ISO-8601]. It MUST obey [A-1]. It MUST end.',
  ]);
});

test.each([
  [
    '- **A-1** It MUST send:\n  - a name\n  - a size, which SHOULD be small',
    'It MUST send: a name; a size, which SHOULD be small',
  ],
  ['- **A-1:** Then it:\n  1. MUST send, and\n  2. MUST close.', 'Then it: MUST send, and MUST close.'],
  ['It MUST send [A-1]:\n\n- a name\n- a size\n\nThat is all.', 'It MUST send: a name; a size'],
  ['It MUST send:\n\n- a name\n- a size [A-1].', 'It MUST send: a name; a size.'],
  ['- **A-1** It MUST send.\n\n  It MUST then close.\n\n  That is all.', 'It MUST send. It MUST then close.'],
])('%j keeps what stands below it', (text, sentence) => {
  expect(stated(text)).toEqual([`A-1 MUST ${sentence}`]);
});

test('an item with an id of its own is no part of the one above', () => {
  expect(stated('- **A-1** It MUST go.\n  - **A-2** It SHOULD run.')).toEqual([
    'A-1 MUST It MUST go.',
    'A-2 SHOULD It SHOULD run.',
  ]);
});

test.each([
  'The key words "MUST", "MUST NOT", "REQUIRED" and "MAY" in this text\nare meant as in BCP 14 [RFC-2119].',
  'The words **MUST**, **SHOULD** and **MAY** have their usual meaning.',
  'MUST, SHALL NOT, RECOMMENDED and OPTIONAL follow [RFC 2119](https://a.example/rfc2119.txt).',
  'A “SHOULD” gives a warning.',
])('%j only speaks of the key words', (text) => {
  expect(stated(text)).toEqual([]);
});

test('a permission may have an id, and is no requirement', () => {
  const { requirements, idle } = parseSpec('- **A-1** It MAY rest.\n\nA reply is OPTIONAL [A-2].', 'spec.md');
  expect(requirements).toEqual([]);
  expect([...idle]).toEqual([
    ['A-1', expect.stringContaining('MAY leaves a choice')],
    ['A-2', expect.stringContaining('OPTIONAL leaves a choice')],
  ]);
});

test('every mistake is reported', () => {
  expect(() => parseSpec('It MUST.\n\n- **A-1** It goes.\n\nIt SHOULD.', 'spec.md')).toThrow(
    /spec.md:1: MUST .*\nspec.md:3: A-1 has no level.*\nspec.md:5: SHOULD .*\n3 mistakes/,
  );
});

test.each([
  [
    'It MUST go [A-1], and MAY rest [A-3]; it SHOULD stay [A-2].',
    ['A-1 MUST It MUST go', 'A-2 SHOULD it SHOULD stay.'],
  ],
  ['**A-1** It MUST go\n**A-2** It SHOULD stay', ['A-1 MUST It MUST go', 'A-2 SHOULD It SHOULD stay']],
  ['- [ ] <a id="a"></a>**A-1: Going.** It MUST go.', ['A-1 MUST **Going.** It MUST go.']],
  ['- **A-1** It is not REQUIRED.\n- **A-2** It is NOT\n  REQUIRED.', []],
  ['```\n- **A-1** It MUST go.\n```', []],
])('%j states %j', (text, requirements) => {
  expect(stated(text)).toEqual(requirements);
});

test.each(['', ' It MUST stay [A-2].'])('the marks behind an id stay with its requirement, before %j', (rest) => {
  const [marked, excused] = ['*(client)*', '_(added)_ *Not checked: by eye.*'].map(
    (marks) => parseSpec(`- It MUST go. **[A-1]** ${marks}${rest}`, 'spec.md').requirements[0],
  );
  expect([marked.role, excused.unchecked, excused.text]).toEqual(['client', 'by eye.', 'It MUST go.']);
});
