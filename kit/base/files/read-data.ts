import { extname } from 'node:path';
import { pointerParts, valueAt } from '../pointer.js';
import { fileError, lineAt } from './file-error.js';
import { FILE_LIMITS, type ReadOptions } from './limits.js';
import type { Refuse } from './parsed.js';
import { readText } from './read-text.js';

/** A JSON or YAML file that remembers where each value stood. */
export interface DataFile<T = unknown> {
  readonly path: string;
  readonly value: T;
  /** The line of the value at this JSON Pointer, or of the nearest one that exists. */
  line(pointer: string): number;
  /** How a number (in YAML: any scalar without quotes) was typed. */
  spelling(pointer: string): string | undefined;
  /** Throws a `UsageError`, "file:line: message". */
  fail(pointer: string, message: string): never;
}

/** Reads JSON (comments and trailing commas allowed) or YAML, by the extension or else by the first character. */
export async function readData(path: string, options: ReadOptions = {}): Promise<DataFile> {
  const text = readText(path, options);
  const refuse: Refuse = (offset, message) => {
    throw fileError(path, lineAt(text, Math.min(offset, text.trimEnd().length)), message);
  };
  if (/^\s*```/.test(text)) refuse(text.indexOf('`'), 'this is a Markdown code fence. Remove the lines with ```.');
  const parse = isJson(path, text)
    ? (await import('./parse-json.js')).parseJson
    : (await import('./parse-yaml.js')).parseYaml;
  const { value, locate } = parse(text, options.maxDepth ?? FILE_LIMITS.depth, refuse);
  if (value === undefined) throw fileError(path, undefined, 'this file is empty.');
  return {
    path,
    value,
    line: (pointer) => lineAt(text, locate(pointerParts(pointer)).offset),
    spelling: (pointer) => locate(pointerParts(pointer)).spelling,
    fail: (pointer, message) => refuse(locate(pointerParts(pointer)).offset, message),
  };
}

/** What stands at a JSON Pointer, as if it were a file of its own. */
export function partOf(file: DataFile, at: string): DataFile {
  return {
    path: file.path,
    value: valueAt(file.value, at),
    line: (pointer) => file.line(at + pointer),
    spelling: (pointer) => file.spelling(at + pointer),
    fail: (pointer, message) => file.fail(at + pointer, message),
  };
}

/** Whether a text holds nothing but white space and YAML comments. */
export function isBlank(text: string): boolean {
  return text.split('\n').every((line) => /^\s*(#|$)/.test(line));
}

export function isJson(path: string, text: string): boolean {
  const extension = extname(path).toLowerCase();
  if (extension === '.yaml' || extension === '.yml') return false;
  return extension === '.json' || extension === '.jsonc' || /^\s*[{[/]/.test(text);
}
