import type { Framing } from '../types.js';
import { lengthPrefix } from './length-prefix.js';

/** Java's `DataOutput.writeUTF`: an unsigned 16-bit length, then modified UTF-8. */
export function writeUtf(): Framing {
  const framing = lengthPrefix({ bytes: 2 });
  return {
    ...framing,
    charset: 'modified-utf-8',
    layout: [...framing.layout.slice(0, 1), { name: 'payload', note: 'modified UTF-8, at most 65,535 bytes' }],
  };
}
