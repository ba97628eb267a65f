import type { Manifest } from '../../generated/kit/manifest.js';
import type { Transcript } from '../../generated/kit/transcript.js';
import type { ProtocolOptions, Wire } from '../wire/types.js';

export type { Manifest, Transcript };

export type Step = Transcript['steps'][number];

export type Level = 'MUST' | 'SHOULD';

/** One normative sentence of a spec. */
export interface Requirement {
  readonly id: string;
  readonly level: Level;
  /** The sentence, as inline Markdown on one line. */
  readonly text: string;
  /** The heading that it stands under. */
  readonly section: string;
  /** Whom it binds. An id with the part `CLIENT` binds the client. */
  readonly role: 'server' | 'client';
  /** Why no check is possible. */
  readonly unchecked?: string;
}

export type JsonSchema = boolean | { readonly [keyword: string]: unknown };

/** One complaint of a validator, in ajv's terms. */
export interface SchemaError {
  readonly instancePath: string;
  readonly schemaPath: string;
  readonly keyword: string;
  readonly params: Readonly<Record<string, unknown>>;
  readonly message?: string;
}

/** A compiled schema. After it returns false, `errors` holds every complaint. */
export interface Validator {
  (value: unknown): boolean;
  errors?: readonly SchemaError[] | null;
}

/** A protocol's schemas, by path relative to `schemas/<id>/`, such as `error.json` or `../shared/id.json`. */
export interface SchemaSet {
  readonly documents: Readonly<Record<string, JsonSchema>>;
  validator(name: string): Validator;
  /** `file:line` of a part of a schema. Absent where the schemas are precompiled. */
  readonly locate?: (name: string, pointer: string) => string;
}

/** A protocol as data. */
export interface ProtocolSpec {
  readonly id: string;
  readonly manifest: Manifest;
  /** Its own requirements, then the common ones that apply to it, each in the order of its spec. */
  readonly requirements: ReadonlyMap<string, Requirement>;
  readonly schemas: SchemaSet;
  /** By file name without the extension. */
  readonly transcripts: Readonly<Record<string, Transcript>>;
  /** What its author should know of how its files were read. */
  readonly notes?: readonly string[] | undefined;
  /** Applies the manifest's option defaults. With a state, it is the wire of that state. */
  wire(options: ProtocolOptions, state?: string): Wire;
}
