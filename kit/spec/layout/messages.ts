// The schemas of a protocol that has a layout: each is the layout's, narrowed by what is written.
import type { LayoutTags } from '../../../generated/kit/layout.js';
import type { MemberValues, MessageSpec } from '../../../generated/kit/manifest.js';
import {
  below,
  type DataFile,
  didYouMean,
  isObject,
  memberOf,
  quoted,
  valueAt,
  withBigInts,
  withPlainNumbers,
} from '../../base/index.js';
import type { Schema } from '../../wire/layout/scalars/scalar.js';
import { Tags } from '../../wire/layout/tags.js';
import { fieldsIn, type Layout } from '../../wire/layout/tree.js';
import type { Side } from '../../wire/types.js';
import { sendersOf } from '../citations.js';
import type { SchemaSources } from '../schemas/read-schemas.js';
import type { JsonSchema, Manifest } from '../types.js';
import { derive, type Variant } from './derive.js';
import { intersect, oneOfTags, union } from './intersect.js';

/** The layouts in which a side may send a message. None, if in some state it is sent without one. */
export type Layouts = (side: Side, message: string) => readonly Layout[];

const SIDES = ['client', 'server'] as const;

/** A value or a range demands its member. A schema only narrows it. */
function withMember(schema: Schema, [name = '', ...rest]: readonly string[], given: MemberValues[string]): Schema {
  const { properties = {}, required = [] } = schema as { properties?: Record<string, Schema>; required?: string[] };
  const leaf = (): Schema => (isObject(given) ? given : oneOfTags(Tags.of(given as LayoutTags)));
  const member = rest.length > 0 ? withMember(properties[name] ?? {}, rest, given) : { ...properties[name], ...leaf() };
  return {
    ...schema,
    required: isObject(given) ? required : [...new Set([...required, name])],
    properties: { ...properties, [name]: member },
  };
}

/** Each of the manifest's `messages` as the schema file that it stands for. */
export function messageFiles(manifest: DataFile<Manifest>, layouts: Layouts): Map<string, DataFile> {
  const fileOf = (name: string, { schema = {}, description, examples, ...sides }: MessageSpec): DataFile => {
    const at = below('/messages', name);
    const [side, other] = SIDES.filter((each) => sides[each]);
    if (!side || other)
      return manifest.fail(
        at,
        'a message needs either "client" or "server", for who sends it. For all that a side sends, write {}.',
      );
    const used = layouts(side, name);
    if (used.length === 0)
      manifest.fail(
        below(at, side),
        `wire.layout does not say what the ${side} sends. Without a layout, write a schema file.`,
      );
    const names = used.flatMap(({ root }) => fieldsIn(root)).flatMap(({ member }) => member ?? []);
    let value: Schema = { ...schema, ...(description && { description }), ...(examples && { examples }) };
    for (const [path, given] of Object.entries(withBigInts(sides[side] ?? {}))) {
      const [first = ''] = path.split('.');
      const mend = didYouMean(first, names) || ' A constant or a computed field is none.';
      if (!names.includes(first))
        manifest.fail(below(at, side, path), `no message of the ${side} has a member ${quoted(first)}.${mend}`);
      value = withMember(value, path.split('.'), given);
    }
    const placeOf = (pointer: string): string => {
      const inMember = /^\/properties(\/.*)/.exec(pointer)?.[1];
      return inMember && !schema.properties
        ? below(at, side) + inMember
        : /^(\/examples|$)/.test(pointer)
          ? at + pointer
          : `${at}/schema${pointer}`;
    };
    return {
      path: manifest.path,
      value: withPlainNumbers(value),
      line: (pointer) => manifest.line(placeOf(pointer)),
      spelling: (pointer) => manifest.spelling(placeOf(pointer)),
      fail: (pointer, message) => manifest.fail(placeOf(pointer), message),
    };
  };
  return new Map(Object.entries(manifest.value.messages ?? {}).map(([name, message]) => [name, fileOf(name, message)]));
}

/** The variants of a layout that a schema leaves, each with the schema of both. */
export function variantsWithin(
  layout: Layout,
  schema: Schema,
  keep: (variant: Variant) => boolean = () => true,
): Variant[] {
  return derive(layout)
    .variants.filter(keep)
    .flatMap((variant) => {
      const shared = intersect(variant.schema, withBigInts(schema));
      return shared ? [{ ...variant, schema: shared }] : [];
    });
}

/** A form of the layout that cannot hold all the `members` is left out. */
function narrowed(
  layouts: readonly Layout[],
  document: JsonSchema,
  file: DataFile,
  members: readonly string[],
): JsonSchema {
  const holdsMembers = ({ schema }: Variant): boolean =>
    members.every((name) => valueAt(schema, ['properties', name]) !== undefined);
  const { $schema, title, description, examples, definitions, $defs, ...written } = withBigInts(
    isObject(document) ? document : {},
  );
  const shared = union(
    layouts.flatMap((layout) => variantsWithin(layout, written, holdsMembers).map(({ schema }) => schema)),
  );
  if (!shared || document === false)
    return file.fail('', 'no message of the layout fits this. Do its tags, names and types agree with the layout?');
  const parts = Object.assign({}, ...layouts.map((layout) => derive(layout).definitions));
  const isRecursive =
    Object.keys(parts).some((name) => memberOf(definitions, name) === undefined) && quotesPart(shared);
  const all = {
    $schema,
    title,
    description,
    ...shared,
    examples,
    definitions: isRecursive ? { ...parts, ...(definitions as object) } : definitions,
    $defs,
  };
  return withPlainNumbers(Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)));
}

const quotesPart = (value: unknown): boolean =>
  typeof value === 'object' &&
  value !== null &&
  Object.entries(value).some(([key, part]) => (key === '$ref' && String(part).startsWith('#')) || quotesPart(part));

/** The sources, with the layout in each schema of a message that travels in one. */
export function withLayouts(sources: SchemaSources, manifest: Manifest, layouts: Layouts): SchemaSources {
  const documents = { ...sources.documents };
  for (const [name, sides] of sendersOf(manifest)) {
    const [file, document] = [sources.files.get(name), documents[name]];
    const { client, server } = manifest.messages?.[name] ?? {};
    const members = Object.keys(client ?? server ?? {}).map((path) => path.split('.')[0] ?? '');
    const used = [...sides].map((side) => layouts(side, name));
    if (file && document !== undefined && used.every(({ length }) => length > 0))
      documents[name] = narrowed(used.flat(), document, file, members);
  }
  return { ...sources, documents };
}
