// Reads commands.yaml.
import { fileURLToPath } from 'node:url';
import { readData } from 'tcp-conformance';
import { SHAPES } from './shapes.js';
import { TRAITS } from './traits.js';
import { ARGUMENTS, isKeyType } from './values.js';

export type Part =
  | { readonly kind: 'literal' | 'argument' | 'key'; readonly word: string }
  /** One that may be left out has no parts as its first choice. */
  | { readonly kind: 'choice'; readonly choices: readonly (readonly Part[])[] }
  /** A counted one has its number in front. */
  | { readonly kind: 'repeat'; readonly part: Part; readonly isCounted: boolean };

export interface Form {
  readonly name: string;
  readonly parts: readonly Part[];
  readonly replies: readonly string[];
  readonly traits: readonly string[];
}

type Fail = (message: string) => never;

function readWord(word: string, fail: Fail): Part {
  if (/^[A-Z\d]+$/.test(word)) return { kind: 'literal', word };
  if (word === 'key' || isKeyType(word)) return { kind: 'key', word };
  return Object.hasOwn(ARGUMENTS, word) ? { kind: 'argument', word } : fail(`"${word}" is no type of argument.`);
}

/** Takes tokens up to the `closing` one, which is undefined for the end. */
function readChoices(tokens: string[], closing: string | undefined, fail: Fail): Part[][] {
  const choices: Part[][] = [[]];
  for (let token = tokens.shift(); token !== closing; token = tokens.shift()) {
    if (token === undefined) return fail(`"${closing}" is missing.`);
    if (token === '|') {
      choices.push([]);
      continue;
    }
    const isCounted = token === '#';
    const word = isCounted ? (tokens.shift() ?? '') : token;
    const inner =
      word === '(' ? readChoices(tokens, ')', fail) : word === '[' && [[], ...readChoices(tokens, ']', fail)];
    const part: Part = inner ? { kind: 'choice', choices: inner } : readWord(word, fail);
    const repeats = tokens[0] === '...' && tokens.shift();
    choices.at(-1)?.push(repeats ? { kind: 'repeat', part, isCounted } : part);
  }
  return choices;
}

function readForm(name: string, line: string, fail: Fail): Form {
  const [written = '', after = fail('a form needs "->" and its reply.')] = line.split('->');
  const [reply = '', ...traits] = after.split(',').map((each) => each.trim());
  const replies = reply.split('|').map((each) => each.trim());
  for (const each of replies) if (!Object.hasOwn(SHAPES[2], each)) fail(`"${each}" is no reply.`);
  for (const each of traits) if (!Object.hasOwn(TRAITS, each)) fail(`"${each}" is no trait.`);
  const [parts = []] = readChoices([...(written.match(/\.\.\.|[\w-]+|\S/g) ?? [])], undefined, fail);
  return { name, parts, replies, traits };
}

const file = await readData(fileURLToPath(new URL('../../spec/redis/commands.yaml', import.meta.url)));

/** The forms of each command, by its name. */
export const COMMANDS: ReadonlyMap<string, readonly Form[]> = new Map(
  Object.entries(file.value as Record<string, string | string[]>).map(([name, lines]) => [
    name,
    [lines].flat().map((line) => readForm(name, String(line), (message) => file.fail(`/${name}`, message))),
  ]),
);

/** The fewest and the most arguments. */
export function arityOf(parts: readonly Part[]): [least: number, most: number] {
  const each = parts.map((part): [number, number] => {
    if (part.kind === 'repeat') return [arityOf([part.part])[0] + Number(part.isCounted), Number.POSITIVE_INFINITY];
    const ranges = part.kind === 'choice' ? part.choices.map(arityOf) : [[1, 1] as const];
    return [Math.min(...ranges.map(([least]) => least)), Math.max(...ranges.map(([, most]) => most))];
  });
  return each.reduce(([least, most], own) => [least + own[0], most + own[1]], [0, 0]);
}

export const wordsIn = (parts: readonly Part[]): string[] =>
  parts.flatMap((part) => ('word' in part ? part.word : wordsIn('part' in part ? [part.part] : part.choices.flat())));
