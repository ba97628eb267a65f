import {
  below,
  checkEach,
  type DataFile,
  didYouMean,
  either,
  isNumeric,
  isObject,
  type JsonType,
  messageOf,
  quoted,
  valueAt,
} from '../../base/index.js';
import { checkRegex } from '../regex/check-regex.js';
import { type Expression, expressionOf } from './expression.js';
import { MATCHER_NAMES } from './match.js';
import { isMatcherName } from './pattern.js';
import { namesInText, optionNamed } from './variables.js';

const TYPES: readonly JsonType[] = ['null', 'boolean', 'integer', 'number', 'string', 'array', 'object'];

const isReference = (argument: unknown): boolean =>
  isObject(argument) && /^\$(calc|request|var)$/.test(Object.keys(argument).join());

const TAKES: readonly { matchers: readonly string[]; wanted: string; fits(argument: unknown): boolean }[] = [
  { matchers: ['$any', '$absent'], wanted: 'true', fits: (argument) => argument === true },
  { matchers: ['$oneOf', '$allOf'], wanted: 'a list of patterns', fits: Array.isArray },
  { matchers: ['$type'], wanted: either(TYPES.map(quoted)), fits: (argument) => TYPES.some((t) => t === argument) },
  { matchers: ['$near', '$tolerance'], wanted: 'a number', fits: isNumeric },
  { matchers: ['$min', '$max'], wanted: 'a number', fits: (argument) => isNumeric(argument) || isReference(argument) },
  {
    matchers: ['$regex', '$text', '$prefix', '$schema', '$request', '$capture', '$var', '$calc'],
    wanted: 'text in quotes',
    fits: (argument) => typeof argument === 'string',
  },
];

/**
 * A faulty matcher fits no reply, so left to the run it would be blamed on the server.
 * `captured` holds the names that earlier patterns have captured, and gets those of this one.
 */
export function checkPattern(
  file: DataFile,
  pointer: string,
  schemaNames: readonly string[],
  captured = new Set<string>(),
): void {
  const pattern = valueAt(file.value, pointer);
  if (typeof pattern !== 'object' || pattern === null) return;
  checkEach(Object.entries(pattern), ([key, argument]) => {
    const at = below(pointer, key);
    if (isMatcherName(key) && !MATCHER_NAMES.includes(key)) {
      const mend = didYouMean(key, MATCHER_NAMES) || ' Put a value with such a member inside $literal.';
      file.fail(at, `${quoted(key)} is no matcher.${mend}`);
    }
    const rule = TAKES.find(({ matchers }) => matchers.includes(key));
    if (rule && !rule.fits(argument)) file.fail(at, `${key} takes ${rule.wanted}, not ${quoted(argument)}.`);
    if (key === '$regex') checkRegex(file, argument, at);
    if (key === '$calc') checkExpression(file, at);
    if (key === '$schema' && !schemaNames.includes(argument)) {
      file.fail(at, `${quoted(argument)} names no schema.${didYouMean(argument, schemaNames)}`);
    }
    if (key === '$request' && !/^(\/|$)/.test(argument)) {
      file.fail(at, `$request takes a JSON Pointer, which begins with a slash: ${quoted(`/${argument}`)}.`);
    }
    checkVariables(file, at, key, argument, captured);
    if (key !== '$literal') checkPattern(file, at, schemaNames, captured);
  });
}

export function checkExpression(file: DataFile, pointer: string): Expression {
  try {
    return expressionOf(String(valueAt(file.value, pointer)));
  } catch (error) {
    return file.fail(pointer, messageOf(error));
  }
}

function checkVariables(file: DataFile, pointer: string, matcher: string, text: string, captured: Set<string>): void {
  if (matcher === '$capture') captured.add(text);
  if (matcher === '$regex') for (const name of groupsOf(text)) captured.add(name);
  for (const name of matcher === '$var' ? [text] : matcher === '$text' ? namesInText(text) : []) {
    if (captured.has(name) || name === 'request' || name.startsWith('/') || optionNamed(name)) continue;
    const mend = ` Capture it in an earlier reply with $capture, or name a part of the request: ${quoted(`/${name}`)}.`;
    file.fail(pointer, `nothing was captured as ${quoted(name)}.${didYouMean(name, captured) || mend}`);
  }
}

/** The empty alternative always matches, and a match lists every named group. */
const groupsOf = (source: string): string[] => Object.keys(new RegExp(`|${source}`, 'u').exec('')?.groups ?? {});
