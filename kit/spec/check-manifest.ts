import {
  below,
  checkEach,
  type DataFile,
  didYouMean,
  memberOf,
  pointerParts,
  quoted,
  toPointer,
  valueAt,
} from '../base/index.js';
import { Tags } from '../wire/layout/tags.js';
import { checkStates } from './check-states.js';
import {
  type Citation,
  calculationsIn,
  citedMembers,
  expressionsOfManifest,
  faultRulesOf,
  leewaysOf,
  patternsOfManifest,
  refusalsOf,
  wrongStateRulesOf,
} from './citations.js';
import { hasReply, OPTION_IN_HEX } from './messages.js';
import { optionComplaint, whyBarred, withDefaults } from './options.js';
import { checkExpression } from './pattern/check-pattern.js';
import { namesInText, optionNamed } from './pattern/variables.js';
import { subschemas } from './schemas/walk.js';
import type { JsonSchema, Manifest } from './types.js';

/** Refuses what fits the manifest's schema, and yet would accuse a correct server or leave a rule unused. */
export function checkManifest(file: DataFile<Manifest>, schemas: Readonly<Record<string, JsonSchema>>): void {
  const checks = [checkFaultRules, checkOptionUses, checkUnassigned, checkStates, checkLeeway, checkDelimiters];
  checkEach(checks, (check) => check(file, schemas));
}

function checkDelimiters(file: DataFile<Manifest>): void {
  for (const side of ['/wire', '/wire/client', '/wire/server']) {
    const pointer = `${side}/framing/delimiter`;
    if (!/^(\\[rn0])+$/.test(String(valueAt(file.value, pointer)))) continue;
    file.fail(pointer, 'this delimiter has backslashes in it. Write "\\n", "\\r\\n" or "\\u0000", with single ones.');
  }
}

function checkLeeway(file: DataFile<Manifest>): void {
  for (const { at, rule } of leewaysOf(file.value)) {
    const ways = [rule.compare, rule.keep, rule.tolerance ?? rule.relativeTolerance].filter(
      (each) => each !== undefined,
    );
    if (ways.length !== 1) file.fail(at, 'a leeway needs exactly one of "compare", "keep" and a tolerance.');
    if (rule.group && rule.compare !== 'unordered') file.fail(`${at}/group`, '"group" goes with "compare: unordered".');
  }
}

/** An expression that reads a misspelt option would never hold. */
export function checkOptionsIn(file: DataFile, pointer: string, manifest: Manifest): void {
  for (const [root, key = ''] of checkExpression(file, pointer).paths) {
    const complaint = root === 'options' && optionComplaint(manifest, key);
    if (complaint) file.fail(pointer, complaint);
  }
}

/** The options that the texts and the hex in a value name, each with its JSON Pointer. */
function* optionsNamedIn(value: unknown, at: string): Generator<Citation> {
  if (typeof value !== 'object' || value === null) return;
  for (const [key, part] of Object.entries(value)) {
    const inHex = key.endsWith('Hex') ? [...String(part).matchAll(OPTION_IN_HEX)].map(([, name]) => name) : [];
    const variables = key === '$text' ? namesInText(String(part)) : key === '$var' ? [String(part)] : [];
    for (const name of [...inHex, ...variables.map(optionNamed)]) if (name) yield [below(at, key), name];
    if (key !== '$literal') yield* optionsNamedIn(part, below(at, key));
  }
}

/** For a step, or for a pattern of the manifest. */
export function checkOptionsRead(file: DataFile, at: string, manifest: Manifest): void {
  const value = valueAt(file.value, at);
  for (const pointer of calculationsIn(value, at)) checkOptionsIn(file, pointer, manifest);
  for (const [pointer, name] of optionsNamedIn(value, at)) {
    const complaint = optionComplaint(manifest, name);
    if (complaint) file.fail(pointer, complaint);
  }
}

function checkOptionUses(file: DataFile<Manifest>): void {
  const { value: manifest } = file;
  const { options = {}, operations } = manifest;
  const check = (at: string, key: string, value: string | undefined): void => {
    const complaint = optionComplaint(manifest, key, value);
    if (complaint) file.fail(at, complaint);
  };
  for (const pointer of expressionsOfManifest(manifest)) checkOptionsIn(file, pointer, manifest);
  for (const pointer of patternsOfManifest(manifest)) checkOptionsRead(file, pointer, manifest);
  for (const [key, option] of Object.entries(options)) check(below('/options', key, 'default'), key, option.default);
  const probe = Object.values(operations).find(
    (each) => each.generate !== false && hasReply(each) && !each.closes && !each.to,
  );
  for (const [name, operation] of Object.entries(operations)) {
    const at = below('/operations', name, 'onlyWith');
    for (const [key, value] of Object.entries(operation.onlyWith ?? {}))
      check(below(at, key), key, value === true ? undefined : value);
    if (operation === probe && whyBarred(operation.onlyWith, { manifest, options: withDefaults(manifest, {}) })) {
      file.fail(at, 'the kit sends the first operation to see that a server serves. Put a harmless one before this.');
    }
  }
}

function checkUnassigned(file: DataFile<Manifest>, schemas: Readonly<Record<string, JsonSchema>>): void {
  const { unassigned = {}, operations } = file.value;
  for (const [pointer, given] of Object.entries(unassigned)) {
    const place = pointerParts(pointer).flatMap((name) => ['properties', name]);
    for (const [name, { request }] of Object.entries(operations)) {
      const member = valueAt(schemas[request], place);
      const tag = [memberOf(member, 'const'), memberOf(member, 'enum')].flat().find((each) => Tags.of(given).has(each));
      if (tag !== undefined)
        file.fail(
          below('/unassigned', pointer),
          `${quoted(tag)} is not unassigned: it is the operation ${quoted(name)}.`,
        );
    }
  }
}

function checkFaultRules({ value: manifest, fail }: DataFile<Manifest>): void {
  for (const { at, refusal } of manifest.error === undefined ? refusalsOf(manifest) : []) {
    if (!refusal.replies)
      fail(at, 'this refusal allows no answer at all. Give it "replies", or name an "error" schema.');
  }
  checkEach([...faultRulesOf(manifest), ...wrongStateRulesOf(manifest)], ({ at, rule }) => {
    const { requirement, replies, mayClose, mayIgnore, free } = rule;
    if (free || 'send' in rule) return;
    if (requirement === undefined && (mayClose || mayIgnore)) {
      const mend = 'To allow anything, write "free": true.';
      fail(at, `this rule needs a "requirement", which any other answer breaks. ${mend}`);
    }
    const allowsReply = replies ? replies.length > 0 : manifest.error !== undefined;
    if (requirement !== undefined && !allowsReply && !mayClose && !mayIgnore) {
      const mend = 'Give it "replies", "mayClose" or "mayIgnore", or name an "error" schema.';
      fail(at, `this rule allows no answer at all. ${mend}`);
    }
  });
}

/** It asks only that each name stands somewhere in the schemas. That finds a typo, and takes any way of describing. */
export function checkMembers(file: DataFile<Manifest>, schemas: Readonly<Record<string, JsonSchema>>): void {
  const { operations, wire } = file.value;
  const narrowings = Object.values(operations).map(({ generate }) => generate);
  const known = new Set(namesIn([Object.values(schemas), wire, narrowings, 'length', 'count']));
  const inPatterns = patternsOfManifest(file.value).flatMap((at) => [...requestPointers(valueAt(file.value, at), at)]);
  const inExpressions = expressionsOfManifest(file.value).flatMap((at) =>
    checkExpression(file, at).paths.flatMap(([root, ...keys]): Citation[] =>
      root === 'request' ? [[at, toPointer(keys)]] : [],
    ),
  );
  checkEach([...citedMembers(file.value), ...inPatterns, ...inExpressions], ([at, pointer]) => {
    const name = pointerParts(pointer).find((part) => !/^\d+$/.test(part) && !known.has(part));
    if (name === undefined) return;
    const members = Object.values(schemas).flatMap((schema) =>
      [...subschemas(schema)].flatMap(([{ properties }]) => Object.keys(properties ?? {})),
    );
    const mend = didYouMean(name, members) || ' Mend the pointer, or list the member under "properties".';
    file.fail(at, `${quoted(pointer)} leads nowhere: no schema has a member ${quoted(name)}.${mend}`);
  });
}

function* namesIn(value: unknown): Generator<string> {
  if (typeof value === 'string') yield value;
  if (typeof value !== 'object' || value === null) return;
  for (const [key, part] of Object.entries(value)) {
    yield key;
    yield* namesIn(part);
  }
}

function* requestPointers(pattern: unknown, at: string): Generator<Citation> {
  if (typeof pattern !== 'object' || pattern === null) return;
  for (const [key, part] of Object.entries(pattern)) {
    const pointers =
      key === '$request' ? [part] : key === '$text' ? namesInText(part).filter((name) => !optionNamed(name)) : [];
    for (const pointer of pointers) yield [below(at, key), pointer];
    if (key !== '$literal') yield* requestPointers(part, below(at, key));
  }
}
