import { createRequire } from 'node:module';
import type * as Saxes from 'saxes';
import { getOrAdd } from '../../base/index.js';
import { decodeText, encodeText } from '../text.js';
import type { Charset, Codec } from '../types.js';
import { WireError } from '../wire-error.js';
import { declaring, XML_CAPABILITIES } from './capabilities.js';
import { MIXED_TEXT, refuseDeepXml, writeXml } from './xml-writer.js';

interface OpenElement {
  text: string;
  /** By name, in order of first appearance. */
  readonly children: Map<string, unknown[]>;
}

let saxes: typeof Saxes | undefined;

/**
 * `<Request><Name>N</Name></Request>` is `{ Request: { Name: 'N' } }`. A leaf is a string and a repeated element an
 * array. Attributes, comments and a DOCTYPE are ignored, so an entity that one declares is an error.
 */
export function xmlCodec(charset: Charset = 'utf-8'): Codec {
  return declaring(XML_CAPABILITIES, {
    name: 'xml',
    charset,
    encode: (value) => encodeText(writeXml(value), charset),
    decode: (payload) => readXml(decodeText(payload, charset)),
  });
}

function readXml(text: string): unknown {
  // Loaded on first use: it takes about 5 ms, and most runs read no XML.
  saxes ??= createRequire(import.meta.url)('saxes') as typeof Saxes;
  const parser = new saxes.SaxesParser();
  const document: OpenElement = { text: '', children: new Map() };
  const parents: OpenElement[] = [];
  let current = document;
  const addText = (more: string): void => {
    if (current !== document) current.text += more;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('opentag', () => {
    refuseDeepXml(parents.push(current));
    current = { text: '', children: new Map() };
  });
  parser.on('closetag', ({ name }) => {
    const value = elementValue(current);
    current = parents.pop() ?? document;
    getOrAdd(current.children, name, () => []).push(value);
  });
  parser.on('error', ({ message }) => {
    const fault = message.replace(/^(\d+):(\d+): /, 'line $1, column $2: ').replace(/\.$/, '');
    throw new WireError(`not well-formed XML: ${fault.slice(0, 200)}`);
  });
  parser.write(text).close();
  return elementValue(document);
}

function elementValue({ text, children }: OpenElement): unknown {
  if (children.size === 0) return text;
  const members = Array.from(children, ([name, values]) => [name, values.length === 1 ? values[0] : values]);
  if (/[^ \t\r\n]/.test(text)) members.push([MIXED_TEXT, text]);
  return Object.fromEntries(members);
}
