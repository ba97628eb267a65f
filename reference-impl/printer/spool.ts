import { randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { writeDurably } from 'tcp-conformance/reference';
import type { Printer } from './answer.js';

const FORMAT_VERSION = 1;

/**
 * A printer that stores each document as it came, in a file whose name holds the rest of the job:
 * `<time>-<random>.v1.type0.quality1.sides2.job`. A job thus appears whole or not at all, and names sort by arrival.
 */
export function spoolInto(folder: string): Printer {
  return ({ document, documentType, quality, twoSided }) => {
    const id = `${new Date().toISOString().replaceAll(/[-:.]/g, '')}-${randomUUID().slice(-12)}`;
    const settings = `type${documentType}.quality${quality}.sides${twoSided ? 2 : 1}`;
    return writeDurably(join(folder, `${id}.v${FORMAT_VERSION}.${settings}.job`), document);
  };
}
