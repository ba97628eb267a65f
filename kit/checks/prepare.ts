import type { OperationSpec } from '../../generated/kit/manifest.js';
import { showValue } from '../base/show.js';
import { UsageError } from '../base/usage-error.js';
import { hasReply } from '../spec/messages.js';
import { withDefaults } from '../spec/options.js';
import { sameValue } from '../spec/pattern/index.js';
import type { JsonSchema, Manifest, Protocol } from '../spec/types.js';
import type { Cases } from '../values/cases.js';
import {
  invalidValues,
  type Mutation,
  type MutationKind,
  simplestValue,
  type ValueSource,
  validValues,
} from '../values/index.js';
import { type Decoded, encodeText, openSession, type ProtocolOptions, type Wire, WireError } from '../wire/index.js';
import { DeclaredRules } from './declared-rules.js';
import { fieldLimits } from './field-limits.js';
import { Payload } from './peer.js';
import type { Fault, Rule } from './rule.js';
import type { Suite } from './suite.js';

/** The size up to which every server has to take a message. */
export const REQUIRED_SIZE = 32 * 1024;

/** A protocol made ready for checking: its wire, its model, and the requests that its schemas give. */
export class Material {
  readonly manifest: Manifest;
  readonly wire: Wire;
  readonly declared: DeclaredRules;
  /** The options of the run, with the manifest's defaults. */
  readonly options: ProtocolOptions;
  readonly #operations: readonly (readonly [string, OperationSpec])[];
  readonly #made = new Map<string, unknown>();

  constructor(
    readonly protocol: Protocol,
    readonly suite: Suite,
    options: ProtocolOptions,
  ) {
    this.manifest = protocol.manifest;
    this.wire = protocol.wire(options);
    this.declared = new DeclaredRules(protocol);
    this.#operations = Object.entries(this.manifest.operations);
    this.options = withDefaults(this.manifest, options);
  }

  static async of(protocol: Protocol, options: ProtocolOptions = {}): Promise<Material> {
    return new Material(protocol, await protocol.suite(), options);
  }

  get isJson(): boolean {
    return this.wire.client.codec.name === 'json';
  }

  /** The operations that the kit may send of its own accord. */
  get generated(): string[] {
    return this.#operations.filter(([, { generate }]) => generate !== false).map(([name]) => name);
  }

  /** Those of them that get one reply and leave the connection open. */
  get repeatable(): string[] {
    return this.generated.filter((name) => {
      const operation = this.operation(name);
      return hasReply(operation) && !operation.closes;
    });
  }

  operation(name: string): OperationSpec {
    const operation = this.manifest.operations[name];
    if (!operation) throw new UsageError(`The protocol ${this.protocol.id} has no operation "${name}".`);
    return operation;
  }

  /** The first operation whose schema accepts the request. */
  operationOf(request: unknown): string | undefined {
    for (const [name, operation] of this.#operations) {
      if (this.protocol.schemas.validator(operation.request)(request)) return name;
    }
    return undefined;
  }

  /** Whether the reply is an error of the protocol. */
  isError(reply: unknown): boolean {
    return this.fits(this.manifest.error, reply);
  }

  fits(schema: string | undefined, message: unknown): boolean {
    return schema !== undefined && this.protocol.schemas.validator(schema)(message);
  }

  /** What a correct server answers. */
  rules(request: unknown, fault?: Fault): readonly Rule[] {
    const operation = fault ? fault.operation : this.operationOf(request);
    const declared = fault ? this.declared.forFault(fault) : this.declared.forOperation(operation ?? '');
    return this.suite.model?.(request, { operation, fault, declared, options: this.options }) ?? declared;
  }

  source(name: string): ValueSource {
    return this.once(`source ${name}`, () => this.#sourceOf(name));
  }

  #sourceOf(name: string): ValueSource {
    const { request, generate } = this.operation(name);
    // JSON carries any value, and in a frame of this size any that the generators make.
    const carriesAll = this.isJson && this.wire.client.framing.maxPayload >= REQUIRED_SIZE && !this.#mindsContent();
    return {
      schemas: this.protocol.schemas,
      name: request,
      narrow: this.#narrowing(generate),
      accepts: (value) =>
        (this.suite.generates?.(value, name) ?? true) &&
        this.#comesFirstFor(name, value) &&
        (carriesAll || sameValue(this.asRead(value), value)),
      whyRefused: (value) => this.#whyRefused(name, value),
    };
  }

  valid(name: string): Cases<unknown> {
    return this.once(`valid ${name}`, () => validValues(this.source(name)));
  }

  sample(name: string): unknown {
    return this.once(`sample ${name}`, () => simplestValue(this.source(name)));
  }

  /** Requests that are wrong in one way, are no other operation's, and are still wrong when they arrive. */
  invalid(name: string, kind: MutationKind, keep?: (mutation: Mutation) => boolean): Cases<Mutation> {
    return invalidValues(this.source(name), kind, (mutation) => {
      if (!(keep?.(mutation) ?? true) || this.operationOf(mutation.value) !== undefined) return false;
      return sameValue(this.asRead(mutation.value), mutation.value);
    });
  }

  payloadOf(request: unknown): Buffer {
    const { codec } = this.wire.client;
    if (!(request instanceof Payload)) return codec.encode(request);
    return typeof request.content === 'string'
      ? encodeText(request.content, codec.charset ?? 'utf-8')
      : request.content;
  }

  /** The request's bytes on the wire, or undefined if the wire cannot carry it. */
  bytesOf(request: unknown): Buffer | undefined {
    return this.framed(request)?.bytes;
  }

  /** Those bytes, and how many of them are the frame's header. */
  framed(request: unknown): { bytes: Buffer; header: number } | undefined {
    const { framing, transform } = this.wire.client;
    try {
      const plain = this.payloadOf(request);
      const payload = transform ? transform.apply(plain) : plain;
      return { bytes: framing.frame(payload), header: framing.headerLength(payload.length) };
    } catch (error) {
      if (error instanceof WireError) return undefined;
      throw error;
    }
  }

  /** The value that a server reads when it is sent this one. */
  asRead(request: unknown): unknown {
    const read = this.decoded(request);
    return read?.kind === 'message' ? read.value : undefined;
  }

  /** What a server makes of it. Undefined unless that is one whole frame. */
  decoded(request: unknown): Decoded | undefined {
    const bytes = this.bytesOf(request);
    if (!bytes || bytes.length > REQUIRED_SIZE) return undefined;
    const session = openSession(this.wire, REQUIRED_SIZE);
    const { preamble } = this.wire.client.framing;
    session.feed('client', preamble ? Buffer.concat([preamble, bytes]) : bytes);
    const read = session.next('client');
    return read?.kind === 'bad-frame' || session.next('client') ? undefined : read;
  }

  #narrowing(generate: OperationSpec['generate']): JsonSchema | undefined {
    const own = typeof generate === 'object' ? generate : undefined;
    const limits = this.wire.client.codec.name === 'fields' ? fieldLimits(this.manifest) : undefined;
    return own && limits ? { allOf: [own, limits] } : (own ?? limits);
  }

  /** Why a request that its schema accepts is not sent as this operation. */
  #whyRefused(name: string, value: unknown): string {
    const first = this.operationOf(value);
    if (first !== name)
      return `They fit the earlier operation "${first}". Put "${name}" before it, or tell the two apart.`;
    try {
      openSession(this.wire, 0).encode('client', value);
    } catch (error) {
      if (error instanceof WireError) return `The wire refuses them: ${error.message}.`;
      throw error;
    }
    const read = this.asRead(value);
    return sameValue(read, value)
      ? 'The suite\'s "generates" refuses them.'
      : `The wire turns that into ${showValue(read)}.`;
  }

  /** Whether some JSON text is more than the framing or the charset can take. */
  #mindsContent(): boolean {
    const printable = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => index + 32));
    const ends = this.manifest.wire?.client?.framing?.delimiter ?? this.manifest.wire?.framing?.delimiter ?? '';
    return this.bytesOf({ text: `${printable}${ends}é😀` }) === undefined;
  }

  #comesFirstFor(name: string, value: unknown): boolean {
    return this.#operations[0]?.[0] === name || this.operationOf(value) === name;
  }

  /** Makes a thing the first time that its key is asked for. */
  once<T>(key: string, make: () => T): T {
    if (!this.#made.has(key)) this.#made.set(key, make());
    return this.#made.get(key) as T;
  }
}
