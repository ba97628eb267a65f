import { isAbsolute, relative, sep } from 'node:path';
import { UsageError } from '../errors.js';
import { shorten, showValue } from '../show.js';

/** A path as the user knows it: relative when it is inside the current folder. */
export function shownPath(path: string): string {
  if (!isAbsolute(path)) return path;
  const inside = relative(process.cwd(), path);
  return inside.split(sep)[0] === '..' || isAbsolute(inside) ? path : inside || '.';
}

/** An error in the form `file:line: message`, which editors and terminals turn into a link. */
export function fileError(path: string, line: number | undefined, message: string): UsageError {
  return new UsageError(`${shownPath(path)}${line === undefined ? '' : `:${line}`}: ${message}`);
}

/** The line, counted from 1, that holds this offset. */
export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at !== -1 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** A user's value, short and on one line, to stand in a message. */
export function quoted(value: unknown): string {
  return shorten(showValue(value), 100);
}
