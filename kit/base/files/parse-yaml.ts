import { Composer, type CST, isAlias, isMap, isScalar, isSeq, Lexer, type ParsedNode, Parser, type Scalar } from 'yaml';
import { withPlainNumbers } from '../exact.js';
import { isObject, setMember } from '../json.js';
import { isLargeDouble, typedNumber } from '../numbers.js';
import { shorten } from '../show.js';
import { quoted } from './file-error.js';
import { FILE_LIMITS } from './limits.js';
import { oddSpaceIn, type Parsed, type Place, type Refuse, tooDeep } from './parsed.js';

/** A value with the place of each part. An alias shares its anchor's. */
interface Item {
  readonly value: unknown;
  readonly offset: number;
  readonly spelling?: string;
  readonly parts?: ReadonlyMap<string, Item>;
  /** How many values it holds and how deep they go, with every alias written out. */
  readonly size: number;
  readonly depth: number;
}

/** One YAML 1.2 document that holds only what JSON can. Merge keys (`<<`) work. */
export function parseYaml(text: string, maxDepth: number, refuse: Refuse): Parsed {
  // The library's own checks of duplicates and aliases take quadratic time, so `itemOf` makes them.
  const composer = new Composer({ schema: 'core', uniqueKeys: false, resolveKnownTags: false });
  const documents = [...composer.compose(tokensOf(text, maxDepth, refuse), true, text.length)];
  for (const { errors, warnings } of documents) {
    const [problem] = [...errors, ...warnings];
    if (!problem) continue;
    const [offset] = problem.pos;
    const [line = ''] = text.slice(text.lastIndexOf('\n', offset) + 1).split('\n', 1);
    const cause = oddSpaceIn(line) ?? shorten(problem.message);
    refuse(offset, `not valid YAML: ${cause}.${MENDS[problem.code] ?? ''}`);
  }
  const [first, second] = documents.flatMap(({ contents }) => (isBlank(contents) ? [] : (contents ?? [])));
  if (second) refuse(second.range[0], 'a second YAML document begins here. A file holds one: remove the --- line.');

  const root = first && itemOf(first, maxDepth, refuse);
  const locate = (keys: readonly string[]): Place => {
    let item = root;
    let offset = item?.offset ?? 0;
    for (const key of keys) {
      item = item?.parts?.get(key);
      offset = item?.offset ?? offset;
    }
    return { offset, spelling: item?.spelling };
  };
  return { value: withPlainNumbers(root?.value), locate };
}

const MENDS: Readonly<Record<string, string>> = {
  TAB_AS_INDENT: ' Indent with spaces.',
  BLOCK_AS_IMPLICIT_KEY: ' Check the indentation, and put text that holds ": " in quotes.',
  TAG_RESOLVE_FAILED: ' Put text that begins with ! in quotes.',
  BAD_DQ_ESCAPE: ' Write a backslash as \\\\, or use single quotes.',
};

const isBlank = (node: ParsedNode | null): boolean => isScalar(node) && node.value === null && node.source === '';

/** Watches the depth while it parses, since composing is recursive. */
function* tokensOf(text: string, maxDepth: number, refuse: Refuse): Generator<CST.Token> {
  const parser = new Parser();
  for (const lexeme of new Lexer().lex(text)) {
    yield* parser.next(lexeme);
    // The stack also holds the document and the scalar in hand.
    if (parser.stack.length > maxDepth + 2) refuse(parser.offset, tooDeep(maxDepth));
  }
  yield* parser.end();
}

function scalar({ value, type, source }: Scalar.Parsed, offset: number): Item {
  const exact = isLargeDouble(value) ? typedNumber(source, value) : value;
  return { value: exact, offset, spelling: type === 'PLAIN' ? source : undefined, size: 1, depth: 0 };
}

function itemOf(root: ParsedNode, maxDepth: number, refuse: Refuse): Item {
  const anchors = new Map<string, Item>();
  let aliased = 0;

  function convert(node: ParsedNode): Item {
    const offset = node.range[0];
    if (isAlias(node)) {
      const mend = 'Define it first, outside of its own value, or put text that begins with * in quotes.';
      const item = anchors.get(node.source) ?? refuse(offset, `no anchor is named ${quoted(node.source)}. ${mend}`);
      aliased += item.size;
      if (aliased > FILE_LIMITS.aliasedValues) {
        refuse(offset, `aliases expand to more than the limit of ${FILE_LIMITS.aliasedValues} values.`);
      }
      return { ...item, offset };
    }
    const item = isScalar(node) ? scalar(node, offset) : collection(node, offset);
    if (item.depth > maxDepth) refuse(offset, tooDeep(maxDepth));
    if (node.anchor) anchors.set(node.anchor, item);
    return item;
  }

  function collection(node: ParsedNode, offset: number): Item {
    const parts = isSeq(node) ? new Map(node.items.map((each, at) => [String(at), convert(each)])) : members(node);
    const value = isSeq(node) ? [] : {};
    let [size, depth] = [1, 1];
    for (const [key, part] of parts) {
      setMember(value, key, part.value);
      size += part.size;
      depth = Math.max(depth, part.depth + 1);
    }
    return { value, offset, parts, size, depth };
  }

  function members(node: ParsedNode): Map<string, Item> {
    const own = new Map<string, Item>();
    const merged: Item[] = [];
    for (const pair of isMap(node) ? node.items : []) {
      const key = convert(pair.key);
      if (key.parts) refuse(key.offset, 'a key must be text. Put text that begins with { or [ in quotes.');
      // Meant as indentation or as the space after the colon, it would become a part of the name.
      const oddSpace = oddSpaceIn(key.spelling?.match(/^.|:./gu)?.join('') ?? '');
      if (oddSpace) refuse(key.offset, `${oddSpace}.`);
      const name = key.spelling ?? String(key.value);
      const item = pair.value ? convert(pair.value) : { ...key, value: null, spelling: '' };
      if (key.spelling === '<<') merged.push(...(Array.isArray(item.value) ? (item.parts?.values() ?? []) : [item]));
      else if (own.has(name)) refuse(key.offset, `duplicate key ${quoted(name)}. Keep one of the two.`);
      else own.set(name, { ...item, offset: key.offset });
    }
    for (const source of merged) {
      if (!isObject(source.value)) refuse(source.offset, '<< merges mappings only.');
      for (const [name, item] of source.parts ?? []) if (!own.has(name)) own.set(name, item);
    }
    return own;
  }

  return convert(root);
}
