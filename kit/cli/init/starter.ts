/** What a new protocol is called. */
export interface Names {
  readonly id: string;
  readonly title: string;
  /** Of its requirement ids. */
  readonly prefix: string;
}

/** The parts of a new project that depend on the form of its messages. Every starter is an echo that can refuse. */
export interface Starter {
  readonly codec?: 'json' | 'xml' | 'text';
  /** Ends the spec's sentence "A message is …". */
  readonly message: string;
  /** The schemas of the three messages, each with an example. */
  readonly request: ExampleSchema;
  readonly reply: ExampleSchema;
  readonly error: ExampleSchema;
  /** The pattern that ties a reply to its request. */
  readonly expect: unknown;
  /** Where a request may be made long. */
  readonly pad?: string;
  /** By the kind of fault: the requirement's name, its sentence, and the reply that it calls for. */
  readonly faults: Readonly<Record<string, { name: string; sentence: string; reply?: unknown }>>;
  /** A request for the transcript that breaks the `unknownOperation` rule. */
  readonly unknownRequest: unknown;
  /** The TypeScript of the reference server's functions `handle` and `refuse`. */
  readonly answers: string;
}

export interface ExampleSchema {
  readonly [keyword: string]: unknown;
  readonly examples: readonly [unknown];
}

/** The schema of an object that needs all of these members. */
export const objectOf = (properties: Readonly<Record<string, unknown>>) => ({
  type: 'object',
  required: Object.keys(properties),
  properties,
});
