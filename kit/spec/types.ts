import type { Manifest } from '../../generated/kit/manifest.js';
import type { Transcript } from '../../generated/kit/transcript.js';
import type { Suite } from '../checks/suite.js';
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

export interface ServeOptions {
  readonly host: string;
  /** 0 picks a free port. */
  readonly port: number;
  /** The folder for what the server stores. */
  readonly data?: string;
  readonly options: ProtocolOptions;
  /** The protocol's wire, as its manifest and wire.ts give it for these options. */
  readonly wire: Wire;
  readonly log?: (line: string) => void;
}

export interface RunningServer {
  readonly host: string;
  readonly port: number;
  stop(): Promise<void>;
}

/** What `reference-impl/<id>/server.ts` exports for `conformance serve` and `--reference`. */
export interface ServerModule {
  serve(options: ServeOptions): Promise<RunningServer>;
}

export interface CallOptions {
  readonly host: string;
  readonly port: number;
  readonly timeoutMs: number;
  readonly options: ProtocolOptions;
  /** Hears what the server sends unasked: a greeting, a push, a request. */
  readonly onMessage: (message: unknown) => void;
  readonly onClose: () => void;
}

export interface Caller {
  /** Sends a request as the schemas describe it, filling in an id if one is needed. Undefined: it has no reply. */
  call(request: unknown): Promise<{ reply: unknown; refused: boolean } | undefined>;
  close(): Promise<void>;
}

/** What `reference-impl/<id>/client.ts` exports for `conformance call`. */
export interface ClientModule {
  openCaller(options: CallOptions): Promise<Caller>;
}

/** A loaded protocol: bundled, or read from a user's project. */
export interface Protocol {
  readonly id: string;
  /** What to give `--protocol` to get this protocol again: its id, or a path. */
  readonly locator: string;
  /** The project folder that holds its `spec/`, `schemas/` and `suites/`. */
  readonly root: string;
  readonly manifest: Manifest;
  /** Its own requirements, then the common ones that apply to it, each in the order of its spec. */
  readonly requirements: ReadonlyMap<string, Requirement>;
  readonly schemas: SchemaSet;
  /** By file name without the extension. */
  readonly transcripts: Readonly<Record<string, Transcript>>;
  /** Applies the manifest's option defaults. */
  wire(options: ProtocolOptions): Wire;
  /** The default export of `suites/<id>/index.ts`, or an empty suite. */
  suite(): Promise<Suite>;
  referenceServer(): Promise<ServerModule | undefined>;
  referenceClient(): Promise<ClientModule | undefined>;
}
