import { count, hexPairs } from '../../base/index.js';
import { fromHex } from '../../spec/messages.js';

const PER_LINE = 16;
const MOST_BYTES = 1024;

/** Offsets, hex and ASCII, as `hexdump -C` shows them. `length` is the size of the whole, of which `hex` is the start. */
export function hexDump(hex: string, length: number): string {
  const bytes = fromHex(hex).subarray(0, MOST_BYTES);
  const lines: string[] = [];
  for (let offset = 0; offset < bytes.length; offset += PER_LINE) {
    const row = bytes.subarray(offset, offset + PER_LINE);

    const ascii = row.toString('latin1').replace(/[^ -~]/g, '.');
    lines.push(`${offset.toString(16).padStart(4, '0')}  ${hexPairs(row).padEnd(PER_LINE * 3 - 1)}  ${ascii}`);
  }
  if (length > bytes.length) lines.push(`and ${count(length - bytes.length, 'more byte')}`);
  return lines.join('\n');
}
