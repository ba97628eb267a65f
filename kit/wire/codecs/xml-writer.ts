import { isObject } from '../../base/index.js';
import { WireError } from '../wire-error.js';
import { codePointName, describeValue, quoted } from '../wording.js';

/** The member for text that stands beside child elements. No element can have this name. */
export const MIXED_TEXT = '#text';

const DEEPEST = 256;

// The productions Char, NameStartChar and NameChar of XML 1.0.
const NOT_A_CHAR = /[^\t\n\r -\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/u;
const NAME_START =
  ':A-Z_a-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c-\u200d\u2070-\u218f' +
  '\u2c00-\u2fef\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\u{10000}-\u{effff}';
const NAME = new RegExp(`^[${NAME_START}][${NAME_START}.0-9\u00b7\u0300-\u036f\u203f\u2040-]*$`, 'u');

// Nearly every name and text is this plain, and needs neither the full tests nor escaping.
const PLAIN_NAME = /^[A-Za-z]\w*$/;
const PLAIN_TEXT = /^[ -%'-;=?-~]*$/;

// As references, line ends escape a parser's normalising and keep the message on one line.
const ESCAPES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '\r': '&#13;',
  '\n': '&#10;',
};

export function isXmlName(name: string): boolean {
  return PLAIN_NAME.test(name) || NAME.test(name);
}

export function refuseDeepXml(depth: number): void {
  if (depth > DEEPEST) throw new WireError(`the XML is nested deeper than the limit of ${DEEPEST} elements`);
}

export function writeXml(document: unknown): string {
  const names = isObject(document) ? Object.keys(document) : [];
  const root = names[0];
  if (!isObject(document) || root === undefined || names.length > 1) {
    throw new WireError('an XML message is an object with one member, the root element');
  }
  return element(root, document[root], 1);
}

function element(name: string, value: unknown, depth: number): string {
  refuseDeepXml(depth);
  if (!isXmlName(name)) throw new WireError(`${quoted(name)} cannot be the name of an XML element`);
  if (!isObject(value)) return `<${name}>${escapedText(name, value)}</${name}>`;
  let content = '';
  for (const child of Object.keys(value)) {
    const member = value[child];
    if (member === undefined) continue;
    if (child === MIXED_TEXT) content += escapedText(name, member);
    else if (!Array.isArray(member)) content += element(child, member, depth + 1);
    else for (const item of member) content += element(child, item, depth + 1);
  }
  return `<${name}>${content}</${name}>`;
}

function escapedText(name: string, text: unknown): string {
  if (typeof text !== 'string') throw new WireError(`<${name}> holds a string or elements, not ${describeValue(text)}`);
  if (PLAIN_TEXT.test(text)) return text;
  const forbidden = NOT_A_CHAR.exec(text);
  if (forbidden) throw new WireError(`<${name}> holds ${codePointName(forbidden[0])}, which XML cannot carry`);
  return text.replace(/[&<>\r\n]/g, (character) => ESCAPES[character] ?? character);
}
