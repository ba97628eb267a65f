// The arithmetic by which a manifest relates a reply to its request, such as `ceil(request.quantity / 8)`.
import { createRequire } from 'node:module';
import type jsep from 'jsep';
import {
  didYouMean,
  getOrAdd,
  isInteger,
  isNumeric,
  lazy,
  memberOf,
  messageOf,
  type Numeric,
  narrowInteger,
  quoted,
  sameValue,
  toBigInt,
  UsageError,
} from '../../base/index.js';
import type { Scope } from './pattern.js';

type Node = jsep.CoreExpression;
type Evaluate = (scope: Scope) => unknown;

export interface Expression {
  /** Undefined if it computes with something that is not there. A comparison with that is false. */
  readonly evaluate: Evaluate;
  /** What it reads, such as `['request', 'quantity']`. */
  readonly paths: readonly (readonly string[])[];
}

// Loaded on first use, as most protocols have no expression.
const parser = lazy(() => createRequire(import.meta.url)('jsep') as typeof jsep);

/** The length of a string or an array, as JSON Schema counts it. */
export function lengthOf(value: unknown): number | undefined {
  return typeof value === 'string' ? [...value].length : Array.isArray(value) ? value.length : undefined;
}

type Operator = (left: unknown, right: unknown) => unknown;

/** Integers stay exact at any size. `exact` gives undefined where the result is none. */
function arithmetic(
  exact: (left: bigint, right: bigint) => bigint | undefined,
  rounded?: (left: number, right: number) => number,
): Operator {
  return (left, right) => {
    if (!isNumeric(left) || !isNumeric(right)) return undefined;
    const whole = isInteger(left) && isInteger(right) ? exact(toBigInt(left), toBigInt(right)) : undefined;
    return whole === undefined ? rounded?.(Number(left), Number(right)) : narrowInteger(whole);
  };
}

const ordering =
  (holds: (left: Numeric, right: Numeric) => boolean): Operator =>
  (left, right) =>
    isNumeric(left) && isNumeric(right) && holds(left, right);

const sum = arithmetic(
  (a, b) => a + b,
  (a, b) => a + b,
);
const isPrintable = (value: unknown): boolean => typeof value === 'string' || isNumeric(value);

const OPERATORS = new Map<string, Operator>([
  ['+', (a, b) => sum(a, b) ?? (isPrintable(a) && isPrintable(b) ? `${a}${b}` : undefined)],
  [
    '-',
    arithmetic(
      (a, b) => a - b,
      (a, b) => a - b,
    ),
  ],
  [
    '*',
    arithmetic(
      (a, b) => a * b,
      (a, b) => a * b,
    ),
  ],
  [
    '/',
    arithmetic(
      (a, b) => (b !== 0n && a % b === 0n ? a / b : undefined),
      (a, b) => a / b,
    ),
  ],
  [
    '%',
    arithmetic(
      (a, b) => (b === 0n ? undefined : a % b),
      (a, b) => a % b,
    ),
  ],
  ['&', arithmetic((a, b) => a & b)],
  ['|', arithmetic((a, b) => a | b)],
  ['^', arithmetic((a, b) => a ^ b)],
  ['<', ordering((a, b) => a < b)],
  ['<=', ordering((a, b) => a <= b)],
  ['>', ordering((a, b) => a > b)],
  ['>=', ordering((a, b) => a >= b)],
  ['==', sameValue],
  ['!=', (a, b) => !sameValue(a, b)],
  ['&&', (a, b) => a && b],
  ['||', (a, b) => a || b],
]);

const rounding = (round: (value: number) => number) => (value: unknown) =>
  typeof value === 'number' ? round(value) : typeof value === 'bigint' ? value : undefined;
const choosing = (sign: string) => (left: unknown, right: unknown) =>
  isNumeric(left) && isNumeric(right) ? (OPERATORS.get(sign)?.(left, right) ? left : right) : undefined;

/** Above the longest message that the kit reads. */
const LONGEST_TEXT = 16 * 1024 * 1024;

function repeated(text: unknown, times: unknown): string | undefined {
  if (typeof text !== 'string' || typeof times !== 'number' || !(times >= 0)) return undefined;
  if (text.length * times > LONGEST_TEXT) throw new UsageError('repeat() would make a text of over 16 MiB.');
  return text.repeat(times);
}

const FUNCTIONS = new Map<string, (...values: unknown[]) => unknown>([
  ['length', lengthOf],
  ['ceil', rounding(Math.ceil)],
  ['floor', rounding(Math.floor)],
  ['min', choosing('<')],
  ['max', choosing('>')],
  ['repeat', repeated],
  ['base64', (text) => (typeof text === 'string' ? Buffer.from(text).toString('base64') : undefined)],
]);

function pathOf(node: Node): string[] {
  if (node.type === 'Identifier') return [node.name];
  const key =
    node.type === 'MemberExpression' && (node.computed ? memberOf(node.property, 'value') : node.property.name);
  if (node.type !== 'MemberExpression' || key === undefined)
    throw new UsageError('a member is named by a dot, a number or a text in quotes.');
  return [...pathOf(node.object as Node), String(key)];
}

function compile(node: Node, paths: string[][]): Evaluate {
  const inner = (each: jsep.Expression): Evaluate => compile(each as Node, paths);
  switch (node.type) {
    case 'Literal': {
      const value = /^\d{16,}$/.test(node.raw) ? narrowInteger(BigInt(node.raw)) : node.value;
      return () => value;
    }
    case 'Identifier':
    case 'MemberExpression': {
      const [root = '', ...keys] = pathOf(node);
      if (root !== 'request' && root !== 'options')
        throw new UsageError(`${quoted(root)} means nothing here. A name begins with "request." or "options.".`);
      paths.push([root, ...keys]);
      return (scope) => keys.reduce(memberOf, scope[root]);
    }
    case 'UnaryExpression': {
      const argument = inner(node.argument);
      if (node.operator === '!') return (scope) => !argument(scope);
      if (node.operator === '-') return (scope) => OPERATORS.get('-')?.(0, argument(scope));
      break;
    }
    case 'BinaryExpression': {
      const [operate, left, right] = [OPERATORS.get(node.operator), inner(node.left), inner(node.right)];
      if (operate) return (scope) => operate(left(scope), right(scope));
      break;
    }
    case 'ConditionalExpression': {
      const [test, yes, no] = [inner(node.test), inner(node.consequent), inner(node.alternate)];
      return (scope) => (test(scope) ? yes(scope) : no(scope));
    }
    case 'CallExpression': {
      const name = pathOf(node.callee as Node).join('.');
      const [call, values] = [FUNCTIONS.get(name), node.arguments.map(inner)];
      if (!call)
        throw new UsageError(
          `${quoted(name)} is no function.${didYouMean(name, FUNCTIONS.keys()) || ` There are: ${[...FUNCTIONS.keys()].join(', ')}.`}`,
        );
      if (values.length !== call.length)
        throw new UsageError(`${name} takes ${call.length === 1 ? 'one value' : 'two values'}.`);
      return (scope) => call(...values.map((value) => value(scope)));
    }
  }
  throw new UsageError(`it has to be one expression, with these operators: ! ?: ${[...OPERATORS.keys()].join(' ')}.`);
}

const parsed = new Map<string, Expression>();

/** Throws `UsageError` for text that is no expression. */
export function expressionOf(text: string): Expression {
  return getOrAdd(parsed, text, () => {
    try {
      const paths: string[][] = [];
      const decimal = text.replace(/(["']).*?\1|\b0x[\da-f]+\b/gi, (token, quote) =>
        quote ? token : String(BigInt(token)),
      );
      return { evaluate: compile(parser()(decimal) as Node, paths), paths };
    } catch (error) {
      throw new UsageError(`${quoted(text)} is no expression: ${messageOf(error).replace(/\.?$/, '.')}`);
    }
  });
}
