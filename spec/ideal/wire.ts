import { type Format, fields, type ModeSwitch, type WireModule } from 'tcp-conformance';

const SEND_THE_FILES = 1;

/** One file, outside any frame. Its value is `{ name, content }`, with a character of `content` for each byte. */
const fileBlock: Format = fields([
  { name: 'name', type: 'write-utf' },
  { name: 'content', type: 'bytes', length: 'i64' },
]);

function fileBlocks(): ModeSwitch {
  /** How many files each request listed, until its final response. */
  const offered = new Map<number, number>();
  const blocks = (count: number): Format[] => new Array<Format>(count).fill(fileBlock);
  return (from, message) => {
    if (typeof message !== 'object' || message === null) return undefined;
    const { hash, status, files } = message as Record<string, unknown>;
    if (typeof hash !== 'number' || hash <= 0) return undefined;
    const listed = Array.isArray(files) ? files.length : 0;
    if (from === 'client') {
      if (listed > 0) offered.set(hash, listed);
      return undefined;
    }
    if (typeof status !== 'number') return undefined;
    if (status === SEND_THE_FILES) return { side: 'client', formats: blocks(offered.get(hash) ?? 0) };
    offered.delete(hash);
    return listed > 0 ? { side: 'server', formats: blocks(listed) } : undefined;
  };
}

const wire: WireModule = () => ({ modeSwitch: fileBlocks });

export default wire;
