import { visible } from '../base/index.js';

/** As much of `process.stdout` as the reports use. */
export interface OutputStream {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

export interface Progress {
  update(line: string): void;
  /** Removes the line. Call it before printing anything else; a later `update` brings the line back. */
  clear(): void;
}

const REDRAW_MS = 80;
const ERASE_LINE = '\r\u001b[2K';

/** Colour is for terminals. `NO_COLOR` always turns it off; otherwise `FORCE_COLOR` decides when it is set. */
export function wantsColor(stream: Pick<OutputStream, 'isTTY'>, env: NodeJS.ProcessEnv): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return env.FORCE_COLOR !== '0' && env.FORCE_COLOR !== 'false';
  return stream.isTTY === true && env.TERM !== 'dumb';
}

/** One line that redraws in place. It writes nothing unless the stream is a terminal. */
export function startProgress(stream: OutputStream, env: NodeJS.ProcessEnv = process.env): Progress {
  if (!stream.isTTY || env.TERM === 'dumb') return { update() {}, clear() {} };
  let waiting: string | undefined;
  let timer: NodeJS.Timeout | undefined;
  let shown = false;

  function draw(): void {
    timer = undefined;
    if (waiting === undefined) return;
    stream.write(ERASE_LINE + cutToWidth(visible(waiting), (stream.columns || 80) - 1));
    waiting = undefined;
    shown = true;
    timer = setTimeout(draw, REDRAW_MS).unref();
  }

  return {
    update(line) {
      waiting = line;
      if (!timer) draw();
    },
    clear() {
      clearTimeout(timer);
      if (shown) stream.write(ERASE_LINE);
      [waiting, timer, shown] = [undefined, undefined, false];
    },
  };
}

/** A line that wraps cannot be erased, so any character that may be wide counts as two cells. */
function cutToWidth(line: string, cells: number): string {
  let kept = '';
  let used = 0;
  for (const character of line) {
    used += character < '\u1100' ? 1 : 2;
    if (used > cells) break;
    kept += character;
  }
  return kept;
}
