import type { IdSpec, OperationSpec, TransitionRule } from '../../generated/kit/manifest.js';
import { catching, getOrAdd, mapMembers, UsageError, valueAt, withBigInts } from '../base/index.js';
import { capabilitiesOf } from '../wire/codecs/capabilities.js';
import type { Decoded, ProtocolOptions, Side, Wire, WireSession } from '../wire/index.js';
import { encodeText, openSession, Payload, WireError } from '../wire/index.js';
import { layoutOf } from '../wire/layout/format.js';
import type { Layout } from '../wire/layout/tree.js';
import { showFrame } from '../wire/show.js';
import { Machine } from './machine.js';
import { hasReply, idSpecsOf, idsOfOperation } from './messages.js';
import { narrowingOf, optionsLacking } from './narrowing.js';
import { type Opening, openingOf } from './opening.js';
import { typedOptions, whyBarred, withDefaults } from './options.js';
import { exactly, expressionOf, fillMessage, matches, type Scope } from './pattern/index.js';
import { sidesChangedIn } from './state-wire.js';
import type { JsonSchema, Manifest, ProtocolSpec } from './types.js';

/** The size up to which every server has to take a message. */
export const REQUIRED_SIZE = 32 * 1024;

/** What a server's message is, by the manifest's schemas. */
export type MessageKind = 'reply' | 'push' | 'farewell' | 'interim';

/** One of a protocol's states, and what it shares with the others. */
export interface Standpoint {
  readonly state: string;
  readonly usualWire: Wire;
  readonly opening?: Opening | undefined;
  readonly views: Map<string, ConfiguredProtocol>;
}

/**
 * A protocol with its options applied: how its messages are written, read and told apart. Where it has states, all of
 * this is as it holds in one of them. That is the home state, and `in` gives the same for another.
 */
export class ConfiguredProtocol<Spec extends ProtocolSpec = ProtocolSpec> {
  readonly manifest: Manifest;
  readonly wire: Wire;
  /** The options of the run, with the manifest's defaults. */
  readonly options: ProtocolOptions;
  /** The operations that the options forbid the kit to send, each with the reason. */
  readonly barred: ReadonlyMap<string, string>;
  readonly machine: Machine | undefined;
  /** What a server may send unasked. */
  readonly pushes: readonly string[];
  readonly #standpoint: Standpoint | undefined;
  /** Those that the state allows come first. */
  readonly #operations: readonly (readonly [string, OperationSpec])[];
  readonly #typedOptions: Scope['options'];
  readonly #made = new Map<string, unknown>();
  readonly #example: Scope['example'] = (name, scope) => {
    const members = mapMembers({ ...(this.exampleOf(name) as object) }, exactly);
    return fillMessage({ ...members, ...withBigInts(this.operation(name).with) }, scope);
  };

  constructor(
    readonly protocol: Spec,
    options: ProtocolOptions,
    standpoint?: Standpoint,
  ) {
    this.manifest = protocol.manifest;
    this.machine = Machine.of(this.manifest);
    const usualWire = standpoint?.usualWire ?? protocol.wire(options);
    this.#standpoint = standpoint ?? (this.machine && homeOf(this.machine, protocol, options, usualWire));
    const { state } = this;
    const changed = sidesChangedIn(this.manifest, state).map((side) => [side, protocol.wire(options, state)[side]]);
    this.wire = { ...usualWire, ...Object.fromEntries(changed) };
    this.pushes = this.manifest.states?.[state ?? '']?.pushes ?? this.manifest.pushes ?? [];
    this.#operations = Object.entries(this.manifest.operations).sort(
      ([left], [right]) => Number(this.allows(right)) - Number(this.allows(left)),
    );
    if (state !== undefined) this.#standpoint?.views.set(state, this);
    this.options = withDefaults(this.manifest, options);
    this.#typedOptions = typedOptions(this.manifest, this.options);
    this.barred = new Map(
      this.#operations.flatMap(([name, operation]) => {
        const needed = Object.fromEntries(optionsLacking(operation, this.scope()).map((key) => [key, true] as const));
        const reason = whyBarred({ ...needed, ...operation.onlyWith }, this);
        return reason ? [[name, reason]] : [];
      }),
    );
  }

  /** Undefined for a protocol without states. */
  get state(): string | undefined {
    return this.#standpoint?.state;
  }

  get opening(): Opening | undefined {
    return this.#standpoint?.opening;
  }

  /** The same protocol in another state. */
  in(state: string | undefined): this {
    const standpoint = this.#standpoint;
    if (state === undefined || state === standpoint?.state) return this;
    if (!standpoint || !this.machine?.states.includes(state))
      throw new UsageError(`The protocol ${this.protocol.id} has no state "${state}".`);
    return (standpoint.views.get(state) ?? this.seenFrom({ ...standpoint, state })) as this;
  }

  protected seenFrom(standpoint: Standpoint): ConfiguredProtocol {
    return new ConfiguredProtocol(this.protocol, this.options, standpoint);
  }

  /** The request that a `$like` starts from. */
  protected exampleOf(operation: string): unknown {
    return withBigInts(valueAt(this.protocol.schemas.documents[this.operation(operation).request], '/examples/0'));
  }

  /** Spares each request a search for its operation where the answer would not matter. */
  hasOperationWith(member: keyof OperationSpec): boolean {
    return this.once(member, () => this.#operations.some(([, operation]) => operation[member] !== undefined));
  }

  allows(operation: string): boolean {
    return this.machine?.allows(this.state ?? '', operation) ?? true;
  }

  /** Whether the connection may be in another state once a server has served the operation. */
  mayMove(operation: string): boolean {
    return this.machine?.mayMove(this.state ?? '', operation) ?? this.operation(operation).startsTls === true;
  }

  /** Whether the reply is the one that the request gets when it is served. */
  isSuccess(operation: string, request: unknown, reply: unknown): boolean {
    const spec = this.operation(operation);
    if (!hasReply(spec) || this.isError(reply)) return false;
    const meetsPattern = spec.expect === undefined || matches(spec.expect, reply, this.scope(request));
    return meetsPattern && (spec.reply === undefined || this.fits(spec.reply, reply));
  }

  /** The rule by which the request leads to another state. Without a reply, it is taken to succeed. */
  ruleOut(request: unknown, reply?: unknown, operation = this.operationOf(request)): TransitionRule | undefined {
    const { machine, state = '' } = this;
    if (!machine || operation === undefined) return undefined;
    const scope = this.scope(request);
    const holds = (rule: TransitionRule): boolean => !rule.if || Boolean(expressionOf(rule.if).evaluate(scope));
    if (reply === undefined) return machine.usualRulesOut(state, operation).find(holds);
    const fitsReply = (rule: TransitionRule): boolean =>
      rule.reply === undefined ? this.isSuccess(operation, request, reply) : matches(rule.reply, reply, scope);
    return machine.rulesOut(state, operation).find((rule) => holds(rule) && fitsReply(rule));
  }

  /** The state after a request that this one allows, and its reply. Without a reply, it is taken to succeed. */
  stateAfter(request: unknown, reply?: unknown, operation = this.operationOf(request)): string | undefined {
    const isAllowed = operation !== undefined && this.allows(operation);
    return (isAllowed && this.ruleOut(request, reply, operation)?.state) || this.state;
  }

  /** Where the request holds its id, if it has one. `operation` is for a request that fits none. */
  idsOf(request: unknown, operation?: string): IdSpec | undefined {
    const { manifest } = this;
    if (idSpecsOf(manifest).length === 0) return undefined;
    const ids = this.hasOperationWith('ids')
      ? idsOfOperation(manifest, this.operationOf(request) ?? operation)
      : manifest.ids;
    return ids && valueAt(request, ids.request) !== undefined ? ids : undefined;
  }

  /** The layout of requests, if they have one. */
  get layout(): Layout | undefined {
    return layoutOf(this.wire.client.codec);
  }

  /** What the matchers of a pattern refer to. */
  scope(request?: unknown, variables: Scope['variables'] = new Map()): Scope {
    return { schemas: this.protocol.schemas, options: this.#typedOptions, request, variables, example: this.#example };
  }

  /** The schema that the operation's `generate` and `with` add, for these options. */
  narrowing(name: string): JsonSchema | undefined {
    return narrowingOf(this.operation(name), this.scope());
  }

  /** Bytes from one side as a report shows them: text with escapes, or else hex with its fields named. */
  show(side: Side, bytes: Buffer): string {
    return showFrame(this.wire[side], bytes);
  }

  get isJson(): boolean {
    return capabilitiesOf(this.wire.client.codec).json === true;
  }

  /** The operations that the state allows, and that the kit may send of its own accord. */
  get generated(): string[] {
    return this.#operations
      .filter(([name, { generate }]) => generate !== false && this.allows(name))
      .map(([name]) => name);
  }

  /** Those of them that get one reply and leave the connection as it was. The state's own probe comes first. */
  get repeatable(): string[] {
    const probe = this.machine?.spec(this.state ?? '').probe;
    return this.generated
      .filter((name) => hasReply(this.operation(name)) && !this.operation(name).closes && !this.mayMove(name))
      .sort((left, right) => Number(right === probe) - Number(left === probe));
  }

  operation(name: string): OperationSpec {
    const operation = this.manifest.operations[name];
    if (!operation) throw new UsageError(`The protocol ${this.protocol.id} has no operation "${name}".`);
    return operation;
  }

  /** The first operation whose schema accepts the request, of those that the state allows if it can be. */
  operationOf(request: unknown): string | undefined {
    return this.#operations.find(([, operation]) => this.fits(operation.request, request))?.[0];
  }

  /** What the manifest says of that operation. */
  specOf(request: unknown): OperationSpec | undefined {
    return this.manifest.operations[this.operationOf(request) ?? ''];
  }

  /** Whether the request is owed a reply. One that fits no operation may get an error. */
  getsReply(request: unknown): boolean {
    const name = this.operationOf(request);
    return name === undefined || !this.allows(name) || hasReply(this.operation(name));
  }

  kindOf(message: unknown): MessageKind {
    const { farewell, interim } = this.manifest;
    if (this.pushes.some((schema) => this.fits(schema, message))) return 'push';
    if (this.fits(farewell, message)) return 'farewell';
    return this.fits(interim, message) ? 'interim' : 'reply';
  }

  /** Whether the reply is an error of the protocol. */
  isError(reply: unknown): boolean {
    return this.fits(this.manifest.error, reply);
  }

  fits(schema: string | undefined, message: unknown): boolean {
    return schema !== undefined && this.protocol.schemas.validator(schema)(message);
  }

  /** Whether the requirement applies to this protocol. */
  binds(requirement: string): boolean {
    return this.protocol.requirements.has(requirement);
  }

  isMust(requirement: string): boolean {
    return this.protocol.requirements.get(requirement)?.level !== 'SHOULD';
  }

  payloadOf(request: unknown): Buffer {
    const { codec } = this.wire.client;
    if (!(request instanceof Payload)) return codec.encode(request);
    return typeof request.content === 'string' ? encodeText(request.content, codec.charset) : request.content;
  }

  /** The request's bytes on the wire, or undefined if the wire cannot carry it. */
  bytesOf(request: unknown): Buffer | undefined {
    return this.framed(request)?.bytes;
  }

  /** Those bytes, and how many of them are the frame's header. */
  framed(request: unknown): { bytes: Buffer; header: number } | undefined {
    const { framing, transform } = this.wire.client;
    return catching(WireError, () => {
      const plain = this.payloadOf(request);
      const payload = transform ? transform.apply(plain) : plain;
      return { bytes: framing.frame(payload), header: framing.headerLength(payload.length) };
    });
  }

  /** The value that a server reads when it is sent this one. */
  asRead(request: unknown, limit = REQUIRED_SIZE): unknown {
    const read = this.decoded(request, limit);
    return read?.kind === 'message' ? read.value : undefined;
  }

  /** What a server makes of it. Undefined unless that is one whole frame. */
  decoded(request: unknown, limit = REQUIRED_SIZE): Decoded | undefined {
    const bytes = this.bytesOf(request);
    if (!bytes || bytes.length > limit) return undefined;
    const session = this.sessionAfter(bytes, limit);
    const read = session.next('client');
    return read?.kind === 'bad-frame' || session.next('client') ? undefined : read;
  }

  /** A server's end of a connection on which these bytes have come. */
  sessionAfter(bytes: Buffer, limit = REQUIRED_SIZE): WireSession {
    const session = openSession(this.wire, limit);
    const { preamble } = this.wire.client.framing;
    session.feed('client', preamble ? Buffer.concat([preamble, bytes]) : bytes);
    return session;
  }

  /** Makes a thing the first time that its key is asked for. */
  once<T>(key: string, make: () => T): T {
    return getOrAdd(this.#made, key, make) as T;
  }
}

function homeOf(machine: Machine, protocol: ProtocolSpec, options: ProtocolOptions, usualWire: Wire): Standpoint {
  const first = new ConfiguredProtocol(protocol, options, { state: machine.initial, usualWire, views: new Map() });
  const opening = openingOf(machine, first);
  return { state: opening.home, usualWire, opening, views: new Map() };
}
