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

/** What sets one starter with a layout apart, given the prefix of its requirement ids. Most is text for its files. */
export type LayoutStarter = (prefix: string) => {
  readonly layout: string;
  /** From `messages` on. */
  readonly manifest: string;
  /** From the section on the wire on. */
  readonly spec: string;
  readonly steps: string;
  /** Those that the steps test. */
  readonly requirements: readonly string[];
  /** The generated functions that `answers` calls. */
  readonly guards: readonly string[];
  /** The TypeScript of the reference server's functions `handle` and `refuse`. */
  readonly answers: string;
};

export interface ExampleSchema {
  readonly [keyword: string]: unknown;
  readonly examples: readonly [unknown];
}

/** The schema of an object that needs all of these members. */
export const objectOf = (properties: object) => ({ type: 'object', required: Object.keys(properties), properties });

export const withExample = (schema: object, example: unknown): ExampleSchema => ({ ...schema, examples: [example] });

export const freeWording = { type: 'string', description: 'Why. The wording is free.' };
