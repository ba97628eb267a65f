import { type JSONVisitor, type Node, type ParseOptions, parseTree, printParseErrorCode, visit } from 'jsonc-parser';
import { withPlainNumbers } from '../exact.js';
import { setMember } from '../json.js';
import { isLargeDouble, typedNumber } from '../numbers.js';
import { quoted } from './file-error.js';
import { oddSpaceIn, type Parsed, type Place, type Refuse, tooDeep } from './parsed.js';

const LENIENT: ParseOptions = { allowTrailingComma: true, allowEmptyContent: true };

const MENDS: Readonly<Record<string, string>> = {
  InvalidNumberFormat: 'this number is malformed',
  UnexpectedEndOfNumber: 'this number is cut off',
  PropertyNameExpected: 'a member name in double quotes is missing',
  ValueExpected: 'a value is missing',
  ColonExpected: 'a colon is missing after the member name',
  CommaExpected: 'a comma is missing before this',
  CloseBraceExpected: 'a closing } is missing',
  CloseBracketExpected: 'a closing ] is missing',
  EndOfFileExpected: 'there is more text after the end of the value',
  UnexpectedEndOfComment: 'this comment has no closing */',
  UnexpectedEndOfString: 'this string has no closing quote',
  InvalidUnicode: '\\u needs four hex digits',
  InvalidEscapeCharacter: 'this string has an unknown escape. Write a backslash as \\\\',
  InvalidCharacter: 'this string holds a tab or control character. Write it as an escape, such as \\t',
};

/** JSON with comments and trailing commas. */
export function parseJson(text: string, maxDepth: number, refuse: Refuse): Parsed {
  const top: unknown[] = [];
  const parents: object[] = [];
  let holder: object = top;
  let name = '';

  const add = (value: unknown): void => {
    if (Array.isArray(holder)) holder.push(value);
    else setMember(holder, name, value);
  };
  const open = (value: object, offset: number): void => {
    if (parents.push(holder) > maxDepth) refuse(offset, tooDeep(maxDepth));
    add(value);
    holder = value;
  };
  const close = (): void => {
    holder = parents.pop() ?? top;
  };

  const visitor: JSONVisitor = {
    onObjectBegin: (offset) => open({}, offset),
    onArrayBegin: (offset) => open([], offset),
    onObjectEnd: close,
    onArrayEnd: close,
    onLiteralValue: (value: unknown, offset, length) =>
      add(isLargeDouble(value) ? typedNumber(text.slice(offset, offset + length), value) : value),
    onObjectProperty(key, offset) {
      if (Object.hasOwn(holder, key)) refuse(offset, `duplicate key ${quoted(key)}. Keep one of the two.`);
      name = key;
    },
    onError(code, offset, length) {
      const mend = MENDS[printParseErrorCode(code)] ?? strayText(text.slice(offset, offset + length));
      refuse(offset, `not valid JSON: ${mend}.`);
    },
  };
  visit(text, visitor, LENIENT);

  // Only an error needs the tree, and that of a large report is costly.
  let tree: Node | undefined;
  const locate = (keys: readonly string[]): Place => {
    tree ??= parseTree(text, [], LENIENT);
    let node = tree;
    let offset = node?.offset ?? 0;
    for (const key of keys) {
      const isMember = node?.type === 'object';
      const child = node?.children?.find((each, at) => (isMember ? each.children?.[0]?.value === key : at === +key));
      offset = child?.offset ?? offset;
      node = isMember ? child?.children?.[1] : child;
    }
    const spelling = node?.type === 'number' ? text.slice(node.offset, node.offset + node.length) : undefined;
    return { offset, spelling };
  };
  return { value: withPlainNumbers(top[0]), locate };
}

function strayText(token: string): string {
  if (token.startsWith('#')) return 'a comment begins with //, not with #';
  return oddSpaceIn(token) ?? `${quoted(token)} is unexpected. Names and text need straight double quotes`;
}
