// The examples and signatures of docs/sessions.md and docs/wire.md.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { conformance, judged, statuses } from './cli/command.js';
import { blocksOf, filesOf, typeErrorsIn } from './manual.js';
import { type Files, scratchFolder, writeFiles } from './scratch-project.js';

function blockWith(page: string, language: string, text: string): string {
  const found = blocksOf(page, language).filter((block) => block.includes(text));
  expect(found, text).toHaveLength(1);
  return String(found[0]);
}

const MANIFEST = 'spec/mailbox/protocol.yaml';
const mailbox = Object.assign({}, ...['yaml', 'markdown', 'js'].map((language) => filesOf('sessions.md', language)));
const yaml = (text: string) => parse(blockWith('sessions.md', 'yaml', text));
const manifestWith = (members: object): Files => ({ [MANIFEST]: { ...parse(mailbox[MANIFEST]), ...members } });
const suiteWith = (text: string): Files => ({ 'suites/mailbox/index.ts': blockWith('sessions.md', 'ts', text) });
const serverWith = (old: string, text: string): Files => ({ 'server.mjs': mailbox['server.mjs'].replace(old, text) });

async function run(only: string, files: Files = {}) {
  const flags = ['--protocol', '.', '--start', 'node server.mjs {port}', '--only', only, '--runs', '30'];
  const cwd = scratchFolder({ ...mailbox, ...files });
  const { code, runs } = await judged(flags, { cwd, env: { MAILBOX_PASSWORD: 'sesame' } });
  return { code, statuses: statuses(runs[0]), checks: runs[0]?.checks };
}

test('the mailbox logs in, and passes the checks of its states and its transcript', async () => {
  const transcript = { formatVersion: 1, steps: yaml('expectNoPush') };
  const files = { ...manifestWith(yaml('folder: kit }')), 'suites/mailbox/transcripts/unwatch.json': transcript };
  expect(await run('{states/new/*,transitions/open/watch,transcripts/*}', files)).toMatchObject({
    code: 0,
    statuses: { 'states/new/count': 'pass', 'transitions/open/watch': 'pass', 'transcripts/unwatch': 'pass' },
  });
});

test('the handshake in code logs in with the digest', async () => {
  const files = { ...manifestWith({ handshake: undefined }), ...suiteWith('async handshake') };
  const result = await run('transitions/open/watch', { ...files, ...serverWith("['sesame', ", '[') });
  expect(result).toMatchObject({ code: 0, statuses: { 'transitions/open/watch': 'pass' } });
});

test.each([
  ['the manifest', () => manifestWith(yaml('lacking'))],
  ['code', () => suiteWith('async watch')],
])('a feature in %s skips the checks of a server that lacks it, and of no other', async (_form, files) => {
  const only = '{basics/answers,transitions/open/watch}';
  const [offered, lacking] = await Promise.all([
    run(only, files()),
    run(only, { ...files(), ...serverWith("['watch']", '[]') }),
  ]);
  expect(offered.statuses['transitions/open/watch']).toBe('pass');
  expect(lacking.checks).toContainEqual(
    expect.objectContaining({ status: 'skip', message: expect.stringContaining('does not offer watch') }),
  );
});

test('the stateful test passes the mailbox, and finds one that empties nothing', async () => {
  const suite = suiteWith('stateful<Folder>');
  const [sound, broken] = await Promise.all([
    run('folders/count', suite),
    run('folders/count', { ...suite, ...serverWith('counts.delete', 'counts.get') }),
  ]);
  expect(sound.statuses).toEqual({ 'folders/count': 'pass' });
  expect(broken.checks?.[0]?.failure?.input.match(/post|empty|count/g)).toEqual(['post', 'empty', 'count']);
});

test('the framing passes the stream checks, with a server that shares no code with it', async () => {
  const cwd = scratchFolder();
  await conformance(['init', 'demo'], { cwd });
  writeFiles(join(cwd, 'demo'), filesOf('wire.md', 'ts'));
  writeFiles(cwd, {
    'server.cjs': `require('node:net').createServer({ noDelay: true }, (socket) => {
      let rest = '';
      socket.setEncoding('utf8').on('error', () => {}).on('data', (text) => {
        const frames = (rest + text).split('\\x03');
        rest = frames.pop();
        for (const frame of frames) socket.write('\\x02' + JSON.stringify({ text: JSON.parse(frame.slice(1)).text }) + '\\x03');
      });
    }).listen(process.argv[2], '127.0.0.1');`,
  });
  const flags = ['--protocol', 'demo', '--start', 'node server.cjs {port}', '--only', 'stream/{split-header,joined}'];
  const { runs } = await judged(flags, { cwd });
  expect(statuses(runs[0])).toEqual({ 'stream/split-header': 'pass', 'stream/joined': 'pass' });
});

test('the examples have no type error, and the signatures agree with the types of the kit', async () => {
  /** The page's type may leave out what is optional. It has no other member, and each fits both ways. */
  const signature = (page: string, text: string, ours: string, theirs: string, uses: string) => `
    import type * as kit from 'tcp-conformance';
    import type { ${uses} } from 'tcp-conformance';
    type Spec = kit.ProtocolSpec['manifest'];
    type TranscriptStep = NonNullable<Spec['handshake']>[number];
    ${blockWith(page, 'ts', text)}
    export const fits = (page: ${ours}): ${theirs} => page;
    export const fitsBack = (real: ${theirs}): ${ours} => real;
    export const hasNoOther = (name: keyof ${ours}): keyof ${theirs} => name;`;
  const sessions = (text: string, ours: string, theirs: string) =>
    signature('sessions.md', text, ours, theirs, 'fc, Link, Peer, Property');
  const sources = [
    ...blocksOf('sessions.md', 'ts').filter((text) => text.startsWith('//')),
    ...blocksOf('wire.md', 'ts').filter((text) => text.includes('export default')),
    sessions('interface Manifest', 'Manifest', "Pick<Spec, 'handshake'>"),
    sessions('handshake?(', 'Suite', 'kit.Suite'),
    sessions('interface FeatureSpec', 'FeatureSpec', "NonNullable<Spec['features']>[string]"),
    sessions('features?:', 'Suite', 'kit.Suite'),
    sessions('interface StatefulModel', 'StatefulModel<Date>', 'kit.StatefulModel<Date>'),
    signature('wire.md', 'interface Framing', 'Framing', 'kit.Framing', 'ByteQueue'),
    signature('wire.md', 'type WireModule =', 'WireModule', 'kit.WireModule', 'Codec, Framing, ModeSwitch, Transform'),
  ];
  expect(await typeErrorsIn(sources)).toBe('');
});
