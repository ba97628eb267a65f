import type { Link, Session } from '../harness/types.js';

const HEADER = Buffer.from('aced0005', 'hex');
const FIRST_HANDLE = 0x7e0000;
export const STRING = 0x74;
export const LONG_STRING = 0x7c;
export const REFERENCE = 0x71;
export const RESET = 0x79;

export interface StreamHooks {
  /** The type codes that it understands. */
  typeCodes: number[];
  readLength(bytes: Buffer): number;
  remember(handles: Buffer[], text: Buffer, typeCode: number): void;
  recall(handles: Buffer[], index: number): Buffer | undefined;
  reset(handles: Buffer[]): void;
}

export const correctStream: StreamHooks = {
  typeCodes: [STRING, LONG_STRING, REFERENCE, RESET],
  readLength: (bytes) => bytes.readUInt16BE(),
  remember: (handles, text) => void handles.push(text),
  recall: (handles, index) => handles[index],
  reset: (handles) => void handles.splice(0),
};

/** Reads a Java object stream, and hands the bytes of each string to `onString`. */
export function objectStream(hooks: StreamHooks, link: Link, onString: Session['handle']): Session {
  const handles: Buffer[] = [];
  let opened = false;

  function itemLength(input: Buffer): number | undefined | 'bad-frame' {
    const [code] = input;
    if (code === undefined) return undefined;
    if (!hooks.typeCodes.includes(code)) return 'bad-frame';
    if (code === REFERENCE) return 5;
    const start = code === STRING ? 3 : 9;
    if (input.length < start) return undefined;
    const length = code === STRING ? hooks.readLength(input.subarray(1)) : Number(input.readBigInt64BE(1));
    return length < 0 ? 'bad-frame' : start + length;
  }

  return {
    skip(input) {
      let at = 0;
      if (!opened) {
        if (input.length < HEADER.length) return 0;
        opened = true;
        at = HEADER.length;
        if (!input.subarray(0, at).equals(HEADER)) {
          link.report('no-header');
          link.close();
        }
      }
      for (; input[at] === RESET && hooks.typeCodes.includes(RESET); at++) hooks.reset(handles);
      return at;
    },
    measure: (input) => (opened ? itemLength(input) : undefined),
    handle(item) {
      const code = item.readUInt8();
      if (code !== REFERENCE) {
        const text = item.subarray(code === STRING ? 3 : 9);
        hooks.remember(handles, text, code);
        return onString(text);
      }
      const known = hooks.recall(handles, item.readInt32BE(1) - FIRST_HANDLE);
      if (known) return onString(known);
      link.report('bad-frame');
      link.close();
    },
    fragment: (bytes) => void onString(bytes.subarray(3)),
    end() {
      if (!opened) link.report('no-header');
    },
  };
}
