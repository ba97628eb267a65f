import { applyEdits, modify } from 'jsonc-parser';
import { isNode, parseDocument } from 'yaml';
import { safeYaml } from '../base/files/write-yaml.js';
import { isJson, pointerParts, sameValue, valueAt, withValueAt } from '../base/index.js';
import type { Transcript } from '../spec/types.js';
import type { Edit } from './compare.js';

/** The file's text with one value replaced, and its comments and layout kept. Undefined if an alias shares it. */
export function editText(path: string, text: string, transcript: Transcript, edit: Edit): string | undefined {
  const parts = pointerParts(edit.pointer);
  const holders = edit.pointer.split('/').map((_, at, all) => valueAt(transcript, all.slice(0, at + 1).join('/')));
  const keys = parts.map((part, at) => (Array.isArray(holders[at]) ? Number(part) : part));
  if (isJson(path, text)) return applyEdits(text, modify(text, keys, edit.value, {}));

  const document = parseDocument(text);
  const node = document.getIn(keys, true);
  if (!isNode(node) || !node.range) return undefined;
  const [start, end] = node.range;
  // A block ends with its last line break, and a list in one may stand as far left as its key.
  const isBlock = text[end - 1] === '\n';
  const indent = isBlock && text[start] === '-' ? '  ' : '';
  const value = safeYaml({ value: edit.value }).slice('value: '.length).trimEnd();
  const inline = value.includes('\n') ? JSON.stringify(edit.value) : value;
  const edited = `${text.slice(0, start)}${indent}${inline}${isBlock ? '\n' : ''}${text.slice(end)}`;
  const reread = parseDocument(edited);
  const isAsMeant =
    reread.errors.length === 0 && sameValue(reread.toJS(), withValueAt(document.toJS(), edit.pointer, edit.value));
  return isAsMeant ? edited : undefined;
}
