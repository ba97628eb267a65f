import type { Implementation } from '../harness/table.js';
import type { Link } from '../harness/types.js';
import { integer, writeUtf } from './bytes.js';

const HEADER = 13;
const PAGE = 4096;

export interface Header {
  type: number;
  twoSided: number;
  quality: number;
  length: number;
}

export interface Hooks {
  readLength(bytes: Buffer): number;
  /** How many bytes of the document it waits for. */
  awaits(header: Header): number;
  /** Why it will not print this job. `jobs` counts those that it has got, this one too. */
  objection(header: Header, document: Buffer, jobs: number): string | undefined;
  success: Buffer;
  failure(description: string): Buffer;
  /** Its answer to a job that a half-close cuts short. */
  cutShort: Buffer | undefined;
  afterReply(link: Link): void;
}

export const SUCCESS: Buffer = Buffer.of(1);

export const failure = (description: string, pages = 0): Buffer =>
  Buffer.concat([Buffer.of(0), writeUtf(description), integer(4, pages)]);

export function objection({ type, twoSided, quality, length }: Header): string | undefined {
  if (length < 0) return 'Negative length';
  return [type, twoSided, quality].every((field) => field === 0 || field === 1) ? undefined : 'Undefined setting';
}

const correct: Hooks = {
  readLength: (bytes) => bytes.readInt32BE(),
  awaits: ({ length }) => Math.max(length, 0),
  objection,
  success: SUCCESS,
  failure: (description) => failure(description),
  cutShort: failure('Document cut short'),
  afterReply: (link) => link.close(),
};

export const printer: Implementation<Hooks> = {
  protocol: 'printer',
  correct,
  create:
    (hooks, { tally }) =>
    (link) => {
      let answered = false;
      const readHeader = (job: Buffer): Header => ({
        type: job.readInt32BE(0),
        twoSided: job.readUInt8(4),
        quality: job.readInt32BE(5),
        length: hooks.readLength(job.subarray(9)),
      });

      function reply(bytes: Buffer | undefined): void {
        if (answered || !bytes) return;
        answered = true;
        link.send(bytes);
        hooks.afterReply(link);
      }

      return {
        skip: (input) => (answered ? input.length : 0),
        measure: (input) => (input.length < HEADER ? undefined : HEADER + hooks.awaits(readHeader(input))),
        handle(job) {
          const header = readHeader(job);
          const document = job.subarray(HEADER);
          if (objection(header)) link.report(header.length < 0 ? 'bad-frame' : 'bad-input');
          const reason = hooks.objection(header, document, ++tally.jobs);
          if (reason === undefined) tally.pages += Math.ceil(document.length / PAGE);
          reply(reason === undefined ? hooks.success : hooks.failure(reason));
        },
        fragment: () => reply(hooks.failure('Short read')),
        end(rest) {
          if (rest.length < HEADER) return;
          tally.jobs++;
          reply(hooks.cutShort);
        },
      };
    },
};
