import { type Breach, type ClientCheck, encodeText, showBytes, showValue, type Watcher } from 'tcp-conformance';
import type { FileBlock, FileInfo, IdealRequest } from '../../generated/ideal/types.js';

const SEND_THE_FILES = 1;
/** A client that lists files for ever must not fill the kit's memory. */
const MOST_REMEMBERED = 1000;

const describe = ({ name, size }: Pick<FileInfo, 'name' | 'size'>): string =>
  `the block ${showValue(name)} of ${size} bytes`;

function blocks(): Watcher {
  /** The requests whose files have not been asked for, by hash. */
  const offers = new Map<unknown, IdealRequest>();
  const owed: { file: FileInfo; input: string }[] = [];

  const instead = (actual: string): Breach | undefined => {
    const [next] = owed.splice(0);
    return next && { input: next.input, expected: describe(next.file), actual };
  };
  /** The start of a block reads as a frame that holds the file's name. */
  const unasked = (bytes: Buffer): Breach | undefined => {
    const isNamed = ({ name }: FileInfo): boolean => bytes.subarray(2).equals(encodeText(name, 'modified-utf-8'));
    const offer = [...offers.values()].find(({ files }) => files?.some(isNamed));
    const actual = `a block that was not asked for: ${showBytes(bytes)}…`;
    return offer && { input: showValue(offer), expected: 'no block without status 1', actual };
  };

  return (event) => {
    if (event.kind === 'sent') {
      const { hash, status } = Object(event.value) as { hash?: unknown; status?: unknown };
      const offer = status === SEND_THE_FILES ? offers.get(hash) : undefined;
      const input = `${showValue(offer)}, answered with status 1`;
      if (offer) offers.delete(hash);
      owed.push(...(offer?.files ?? []).map((file) => ({ file, input })));
      return undefined;
    }
    if (event.kind === 'end') {
      if (event.how === 'cut') return undefined;
      const then = event.how === 'silent' ? 'nothing' : 'a close';
      return instead(event.unfinished.length > 0 ? `${showBytes(event.unfinished)}, and then ${then}` : then);
    }
    if (event.kind === 'unreadable')
      return instead(`${showBytes(event.bytes)}: ${event.reason}`) ?? unasked(event.bytes);
    const [next] = owed;
    if (next) {
      const { name, content } = event.value as FileBlock;
      if (name !== next.file.name || content.length !== next.file.size)
        return instead(describe({ name, size: content.length }));
      owed.shift();
      return 'met';
    }
    if (event.operation === undefined) return unasked(event.bytes);
    if (event.operation === 'block')
      return { input: showValue(event.value), expected: 'a request', actual: 'a file inside a frame' };
    const request = event.value as IdealRequest;
    if (request.files?.length) offers.set(request.hash, request);
    if (offers.size > MOST_REMEMBERED) offers.delete(offers.keys().next().value);
    return undefined;
  };
}

const NO_FILES = 'The client offered no file.';

export const checks: ClientCheck[] = [
  { id: 'files/blocks', requirement: 'IDL-CLIENT-FILES', unexercised: NO_FILES, watch: blocks },
  {
    id: 'files/not-asked-for',
    requirement: 'IDL-CLIENT-FILES',
    unexercised: NO_FILES,
    watch: blocks,
    behaviour: {
      input: 'a final response at once to a request that lists files',
      instead({ reply }) {
        const { hash, status } = Object(reply) as { hash?: unknown; status?: unknown };
        return status === SEND_THE_FILES ? { send: [{ hash, status: 403, data: 'No files are taken' }] } : undefined;
      },
      // A client may well give up when its upload is refused.
      watchedOnly: true,
    },
  },
  {
    id: 'frames/ignored',
    requirement: 'IDL-CLIENT-IGNORE',
    unexercised: 'Nothing shows that the client read a response.',
    behaviour: {
      input: 'frames without hash or without status before each response',
      before: ({ request, reply }) =>
        request === undefined ? [] : [{ hash: (reply as { hash: number }).hash, note: 'working' }, { status: 500 }],
    },
  },
];
