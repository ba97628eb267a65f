import { createHash } from 'node:crypto';
import {
  type Check,
  type CheckOptions,
  check,
  forAll,
  type Link,
  matches,
  type Outcome,
  type Pattern,
  type Peer,
  rule,
  type SendOptions,
  showValue,
} from 'tcp-conformance';
import type { DownloadRequest, FileBlock, UploadRequest } from '../../generated/ideal/types.js';
import { using } from './features.js';

const SAME_HASH = { hash: { $request: '/hash' } };

/** Every byte value, in a period that is prime, so that a part in the wrong place shows. */
const PATTERN = Buffer.from(Array.from({ length: 257 }, (_, at) => (at * 7) % 256));

const file = (name: string, size: number): FileBlock => ({
  name: `kit-${name}`,
  content: Buffer.alloc(size, PATTERN).toString('latin1'),
});
const sha256 = (content: string): string => createHash('sha256').update(content, 'latin1').digest('hex');

const HELLO: FileBlock = { name: 'kit-hello.txt', content: 'hello' };

/** Each case is the files of one request. */
const BATCHES: readonly (() => FileBlock[])[] = [
  () => [HELLO],
  () => [file('My_icon.v2.png', 300)],
  // Its SHA-256 begins with a zero.
  () => [{ name: 'kit-digest.txt', content: 'file 4' }],
  () => [file('b.bin', 10), file('empty.bin', 0), file('a.bin', 9000)],
  () => [file('large.bin', 1024 * 1024)],
];

function uploadOf(blocks: readonly FileBlock[], type = 'application/octet-stream'): UploadRequest {
  const files = blocks.map(({ name, content }) => ({ name, size: content.length, type }));
  return { hash: 1, command: 'kit.upload', files };
}

async function upload(
  peer: Peer,
  link: Link,
  blocks: readonly FileBlock[],
  how: SendOptions & { type?: string } = {},
): Promise<void> {
  const requirement = how.as ?? 'IDL-KIT-UPLOAD';
  await link.send(uploadOf(blocks, how.type));
  peer.judge(await link.receive({ wanted: { status: 1 } }), [rule('IDL-KIT-UPLOAD', { ...SAME_HASH, status: 1 })]);
  for (const block of blocks) await link.send(block, { cuts: how.cuts, continues: true });
  const data = blocks.map(({ name, content }) => ({ name, size: content.length, sha256: sha256(content) }));
  peer.judge(await link.receive(), [rule(requirement, { ...SAME_HASH, status: 200, data })]);
}

const download = (names: string[]): DownloadRequest => ({ hash: 1, command: 'kit.download', names });

async function expectFiles(peer: Peer, link: Link, blocks: readonly FileBlock[]): Promise<void> {
  const files = blocks.map(({ name, content }) => ({ name, size: content.length, type: { $type: 'string' } }));
  peer.expect(await link.ask(download(blocks.map(({ name }) => name))), { ...SAME_HASH, status: 200, files });
  await expectBlocks(peer, link, blocks);
}

async function expectBlocks(peer: Peer, link: Link, blocks: readonly FileBlock[]): Promise<void> {
  for (const wanted of blocks) {
    // A block has neither hash nor status, so the engine takes it for a message that answers nothing.
    await link.expectPush({ name: { $capture: 'name' }, content: { $capture: 'content' } });
    const got = { name: peer.variables.get('name'), content: String(peer.variables.get('content')) };
    const describe = ({ name, content }: typeof got): string =>
      `the block ${showValue(name)} of ${content.length} bytes, with SHA-256 ${sha256(content)}`;
    if (got.name !== wanted.name || got.content !== wanted.content)
      peer.fail({ expected: describe(wanted), actual: describe(got) });
  }
}

/** A server may refuse or change a name that is not plain. One that lists it has to write it as `writeUTF` does. */
async function nameBeyondAscii(peer: Peer): Promise<void> {
  const block = { ...HELLO, name: 'kit-😀.txt' };
  const goesOnIf = (outcome: Outcome, value: Pattern): void => {
    if (!matches({ value }, outcome)) peer.skip('The server keeps no file under a name beyond ASCII, which is free.');
  };
  await peer.send(uploadOf([block]));
  goesOnIf(await peer.receive({ wanted: { status: 1 } }), { status: 1 });
  await peer.send(block, { continues: true });
  goesOnIf(await peer.receive(), { status: 200, data: [{ name: block.name }] });
  goesOnIf(await peer.ask(download([block.name])), { status: 200, files: [{ name: block.name }] });
  await expectBlocks(peer, peer, [block]);
}

const NEVER_UPLOADED = 'kit-never-uploaded';
/** The last is longer than a file system takes. */
const UNKNOWN_NAMES = [[NEVER_UPLOADED], [HELLO.name, NEVER_UPLOADED], [NEVER_UPLOADED.padEnd(300, 'x')]];

/** Blocks arrive in parts and back to back, so a server has to have shown that it reads a stream. */
const READS_A_STREAM = ['COM-KEEP-OPEN', 'COM-NO-EXTRA', 'COM-SPLIT', 'COM-JOINED', 'COM-ID-MATCH', 'COM-SIZE'];
const UPLOAD: CheckOptions = { ...using('upload'), stage: 'leaving', assumes: ['IDL-RESPONSE', ...READS_A_STREAM] };
const AFTER_UPLOAD = { ...UPLOAD, needs: ['upload', 'download'], assumes: ['IDL-KIT-UPLOAD', ...READS_A_STREAM] };

export const fileChecks: Check[] = [
  check(
    'files/upload',
    ['IDL-KIT-UPLOAD'],
    forAll({ edges: BATCHES }, async (peer, batch) => {
      await upload(peer, peer, batch());
      await peer.expectSilence();
    }),
    UPLOAD,
  ),
  check(
    'files/split-block',
    ['COM-SPLIT'],
    // In the name's length, the name, the size and the content.
    (peer) => upload(peer, peer, [HELLO], { as: 'COM-SPLIT', cuts: ({ length }) => [1, 5, length - 8, length - 2] }),
    { ...AFTER_UPLOAD, needs: ['upload'] },
  ),
  check(
    'files/download',
    ['IDL-KIT-DOWNLOAD'],
    forAll({ edges: BATCHES }, async (peer, batch) => {
      const blocks = batch();
      await upload(peer, peer, blocks);
      await expectFiles(peer, peer, blocks.toReversed());
      await peer.expectSilence();
    }),
    AFTER_UPLOAD,
  ),
  check(
    'files/last-upload-counts',
    ['IDL-KIT-DOWNLOAD'],
    async (peer) => {
      const shorter = { name: 'kit-replaced.txt', content: 'bye' };
      await upload(peer, peer, [{ ...shorter, content: 'hello' }]);
      await upload(peer, peer, [shorter]);
      await expectFiles(peer, peer, [shorter]);
      const retyped = { ...shorter, content: 'a,b' };
      await upload(peer, peer, [retyped], { type: 'text/csv' });
      await expectFiles(peer, peer, [retyped]);
    },
    AFTER_UPLOAD,
  ),
  check(
    'files/unknown-name',
    ['IDL-KIT-DOWNLOAD'],
    forAll({ edges: UNKNOWN_NAMES }, async (peer, names) => {
      await upload(peer, peer, [HELLO]);
      const outcome = await peer.ask(download(names));
      peer.expect(outcome, { ...SAME_HASH, status: 404, files: { $optional: { $oneOf: [null, []] } } });
      await peer.expectSilence();
    }),
    AFTER_UPLOAD,
  ),
  check('files/name-beyond-ascii', ['COM-FRAME'], nameBeyondAscii, {
    ...AFTER_UPLOAD,
    stage: 'hostile',
    assumes: ['IDL-KIT-DOWNLOAD', ...AFTER_UPLOAD.assumes],
  }),
];
