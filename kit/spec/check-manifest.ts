import { below, type DataFile, didYouMean, pointerParts, quoted, valueAt } from '../base/index.js';
import { type Citation, citedMembers, faultRulesOf, patternsOfManifest } from './citations.js';
import { namesInText } from './pattern/variables.js';
import { subschemas } from './schemas/walk.js';
import type { JsonSchema, Manifest } from './types.js';

/** Refuses what fits the manifest's schema, and yet would accuse a correct server or leave a rule unused. */
export function checkManifest(file: DataFile<Manifest>, schemas: Readonly<Record<string, JsonSchema>>): void {
  checkFaultRules(file);
  checkMembers(file, schemas);
  for (const side of ['/wire', '/wire/client', '/wire/server']) {
    const pointer = `${side}/framing/delimiter`;
    if (!/^(\\[rn0])+$/.test(String(valueAt(file.value, pointer)))) continue;
    file.fail(pointer, 'this delimiter has backslashes in it. Write "\\n", "\\r\\n" or "\\u0000", with single ones.');
  }
}

function checkFaultRules({ value: manifest, fail }: DataFile<Manifest>): void {
  for (const { at, rule } of faultRulesOf(manifest)) {
    const { requirement, replies, mayClose, mayIgnore, free } = rule;
    if (free) continue;
    if (requirement === undefined && (mayClose || mayIgnore)) {
      const mend = 'To allow anything, write "free": true.';
      fail(at, `this rule needs a "requirement", which any other answer breaks. ${mend}`);
    }
    const hasReply = replies ? replies.length > 0 : manifest.error !== undefined;
    if (requirement !== undefined && !hasReply && !mayClose && !mayIgnore) {
      const mend = 'Give it "replies", "mayClose" or "mayIgnore", or name an "error" schema.';
      fail(at, `this rule allows no answer at all. ${mend}`);
    }
  }
}

/** It asks only that each name stands somewhere in the schemas. That finds a typo, and takes any way of describing. */
function checkMembers(file: DataFile<Manifest>, schemas: Readonly<Record<string, JsonSchema>>): void {
  const { operations, wire } = file.value;
  const narrowings = Object.values(operations).map(({ generate }) => generate);
  const known = new Set(namesIn([Object.values(schemas), wire, narrowings]));
  const inPatterns = patternsOfManifest(file.value).flatMap((at) => [...requestPointers(valueAt(file.value, at), at)]);
  for (const [at, pointer] of [...citedMembers(file.value), ...inPatterns]) {
    const name = pointerParts(pointer).find((part) => !/^\d+$/.test(part) && !known.has(part));
    if (name === undefined) continue;
    const members = Object.values(schemas).flatMap((schema) =>
      [...subschemas(schema)].flatMap(([{ properties }]) => Object.keys(properties ?? {})),
    );
    const mend = didYouMean(name, members) || ' Mend the pointer, or list the member under "properties".';
    file.fail(at, `${quoted(pointer)} leads nowhere: no schema has a member ${quoted(name)}.${mend}`);
  }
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
    const pointers = key === '$request' ? [part] : key === '$text' ? namesInText(part) : [];
    for (const pointer of pointers) yield [below(at, key), pointer];
    if (key !== '$literal') yield* requestPointers(part, below(at, key));
  }
}
