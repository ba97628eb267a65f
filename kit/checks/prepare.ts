import type { FieldSpec } from '../../generated/kit/manifest.js';
import {
  either,
  identity,
  narrowInteger,
  runCode,
  sameValue,
  showValue,
  toPointer,
  UsageError,
  withBigInts,
} from '../base/index.js';
import { ConfiguredProtocol, REQUIRED_SIZE, type Standpoint } from '../spec/configured-protocol.js';
import type { Fault } from '../spec/messages.js';
import { optionsUnfit } from '../spec/narrowing.js';
import type { JsonSchema, Manifest } from '../spec/types.js';
import type { Cases } from '../values/cases.js';
import type { Mutation, MutationKind, ValueSource } from '../values/index.js';
import { invalidValues, simplestValue, validValues } from '../values/index.js';
import { capabilitiesOf } from '../wire/codecs/capabilities.js';
import { integerType } from '../wire/fields/field-types.js';
import { openSession, type ProtocolOptions, WireError } from '../wire/index.js';
import { integerRange } from '../wire/integers.js';
import { piecesOf } from '../wire/layout/writer.js';
import { DeclaredRules } from './declared-rules.js';
import type { Rule } from './rule.js';
import type { PreparedProtocol, Protocol, Suite } from './types.js';

/** Applies the options, and loads the protocol's suite unless one is given. */
export async function prepareProtocol(
  protocol: Protocol,
  options: ProtocolOptions = {},
  suite?: Suite,
): Promise<PreparedProtocol> {
  return new Prepared(protocol, suite ?? (await protocol.suite()), options);
}

class Prepared extends ConfiguredProtocol<Protocol> implements PreparedProtocol {
  readonly declared: DeclaredRules;
  readonly #firstOperation = Object.keys(this.manifest.operations).find((name) => this.allows(name));

  constructor(
    protocol: Protocol,
    readonly suite: Suite,
    options: ProtocolOptions,
    standpoint?: Standpoint,
  ) {
    super(protocol, options, standpoint);
    this.declared = new DeclaredRules(protocol, this.scope().options, this.state);
  }

  protected override seenFrom(standpoint: Standpoint): Prepared {
    return new Prepared(this.protocol, this.suite, this.options, standpoint);
  }

  protected override exampleOf(operation: string): unknown {
    return super.exampleOf(operation) ?? withBigInts(this.sample(operation));
  }

  rules(request: unknown, fault?: Fault): readonly Rule[] {
    const operation = fault ? fault.operation : this.operationOf(request);
    // A model says how a request is served, which this one must not be.
    if (!fault && operation !== undefined && !this.allows(operation)) return this.declared.forWrongState(operation);
    const declared = fault
      ? this.declared.forFault(fault, request)
      : this.declared.forRequest(operation ?? '', request);
    if (!this.suite.model) return declared;
    const context = { operation, fault, declared, options: this.options, state: this.state };
    const rules = runCode("The suite's model", () => this.suite.model?.(request, context)) ?? declared;
    if (!Array.isArray(rules)) {
      const given = rules instanceof Promise ? 'a promise' : showValue(rules);
      throw new UsageError(`The suite's model has to return an array of rules, at once. It returned ${given}.`);
    }
    // With no rule, any answer would pass.
    return rules.length === 0 && !fault ? declared : rules;
  }

  source(name: string): ValueSource {
    // Only where an operation is allowed does the wire carry its requests, and are they told from the others'.
    const state = this.allows(name) ? undefined : this.machine?.states.find((each) => this.in(each).allows(name));
    if (state !== undefined) return this.in(state).source(name);
    return this.once(`source ${name}`, () => this.#sourceOf(name));
  }

  #sourceOf(name: string): ValueSource {
    const { request } = this.operation(name);
    // JSON carries any value, and in a frame of this size any that the generators make.
    const carriesAll = this.isJson && this.wire.client.framing.maxPayload >= REQUIRED_SIZE && !this.#mindsContent();
    return {
      schemas: this.protocol.schemas,
      name: request,
      narrow: this.#narrowing(name),
      accepts: (value) =>
        (this.suite.generates?.(value, name) ?? true) &&
        (name === this.#firstOperation || this.operationOf(value) === name) &&
        (carriesAll || sameValue(this.asRead(value), value)),
      whyRefused: (value) => this.#whyRefused(name, value),
    };
  }

  valid(name: string): Cases<unknown> {
    return this.once(`valid ${name}`, () => validValues(this.source(name)));
  }

  sample(name: string): unknown {
    return this.once(`sample ${name}`, () => {
      try {
        return simplestValue(this.source(name));
      } catch (error) {
        const read = optionsUnfit(this.operation(name), this.scope());
        if (!(error instanceof UsageError) || read.length === 0) throw error;
        throw new UsageError(
          `The option ${either(read)} has a value that no request of the operation ${name} can hold.`,
        );
      }
    });
  }

  invalid(name: string, kind: MutationKind, keep?: (mutation: Mutation) => boolean): Cases<Mutation> {
    return invalidValues(this.source(name), kind, (mutation) => {
      if (!(keep?.(mutation) ?? true) || this.operationOf(mutation.value) !== undefined) return false;
      if (this.declared.withholds({ ...mutation, operation: name }, mutation.value)) return false;
      return identity(this.asRead(mutation.value)) === identity(mutation.value) && !this.#changesTag(mutation);
    });
  }

  /** Another value of a tag may be an operation that the spec leaves out, so only those in `unassigned` are sent. */
  #changesTag({ kind, value, member, sent }: Mutation): boolean {
    const { layout, manifest } = this;
    if (kind === 'invalidValue' && Object.hasOwn(manifest.unassigned ?? {}, member)) return true;
    if (!layout) return false;
    if (kind === 'unknownOperation' && sent !== 'string') return true;
    return piecesOf(layout, value).some(({ field, path }) => field.isTag && toPointer(path) === member);
  }

  #narrowing(name: string): JsonSchema | undefined {
    const own = this.narrowing(name);
    const limits = capabilitiesOf(this.wire.client.codec).sizedFields ? fieldLimits(this.manifest) : undefined;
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
    if (sameValue(read, value)) return 'The suite\'s "generates" refuses them.';
    return `The wire turns that into ${showValue(read)}.`;
  }

  /** Whether some JSON text is more than the framing or the charset can take. */
  #mindsContent(): boolean {
    const printable = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => index + 32));
    const ends = this.manifest.wire?.client?.framing?.delimiter ?? this.manifest.wire?.framing?.delimiter ?? '';
    return this.bytesOf({ text: `${printable}${ends}é😀` }) === undefined;
  }
}

/**
 * What the binary fields of a request can hold, as a schema. The limits of a field are then among the edges, though
 * the request's own schema does not repeat them. Undefined for any other framing.
 */
function fieldLimits({ wire }: Manifest): JsonSchema | undefined {
  const { fields } = wire?.client?.framing ?? wire?.framing ?? {};
  const limited = (fields ?? []).flatMap((field) => {
    const limits = limitsOf(field);
    return limits ? [[field.name, limits]] : [];
  });
  return limited.length > 0 ? { properties: Object.fromEntries(limited) } : undefined;
}

function limitsOf({ type, length }: FieldSpec): JsonSchema | undefined {
  if (length === 'u8') return { type: 'string', maxLength: 255 };
  if (!/^[iu](8|16|32|64)$/.test(type)) return undefined;
  const { min, max } = integerRange(integerType(type, 'big'));
  return { type: 'integer', minimum: narrowInteger(min), maximum: narrowInteger(max) };
}
