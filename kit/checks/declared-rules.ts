import type { FaultRule, RefusalRule } from '../../generated/kit/manifest.js';
import { catching, getOrAdd, UsageError, valueAt, withValueAt, writeJson } from '../base/index.js';
import { Machine } from '../spec/machine.js';
import { type Fault, idsOfOperation } from '../spec/messages.js';
import { expressionOf, matches, type Pattern, type Scope } from '../spec/pattern/index.js';
import { COMMON } from '../spec/requirements.js';
import type { ProtocolSpec } from '../spec/types.js';
import { simplestValue } from '../values/index.js';
import { ANY_REPLY, CLOSED, FREE, IGNORED, type Rule, rule } from './rule.js';

/** The first tier's model: the rules that a manifest states as data. */
export class DeclaredRules {
  readonly #byOperation = new Map<string, readonly Rule[]>();

  constructor(
    readonly protocol: ProtocolSpec,
    readonly options: Scope['options'] = {},
    readonly state?: string,
  ) {}

  /** What a wrong answer to this operation breaks. */
  requirementOf(operation: string): string {
    return this.protocol.manifest.operations[operation]?.requirement ?? 'COM-ANSWER';
  }

  /** `hasId` is false for a request that holds none, though the manifest says where one would be. */
  forOperation(name: string, hasId = true): readonly Rule[] {
    return getOrAdd(this.#byOperation, hasId ? name : `${name} without an id`, () => {
      const { request, closes } = this.protocol.manifest.operations[name] ?? {};
      const parts = this.#success(name);
      const sameId = hasId ? this.#sameId(name) : [];
      const answer = parts.length === 0 ? (closes ? CLOSED : IGNORED) : { $allOf: [...parts, ...sameId] };
      return request === undefined ? [] : [rule(this.requirementOf(name), answer)];
    });
  }

  /** As `forOperation`, unless the request is one that has to be refused. */
  forRequest(name: string, request: unknown): readonly Rule[] {
    const { everyReply } = this.protocol.manifest;
    const refusal = this.refusalOf(name, request);
    const ids = idsOfOperation(this.protocol.manifest, name);
    const hasId = !ids || valueAt(request, ids.request) !== undefined;
    const own = refusal ? this.#refusing(name, refusal, hasId) : this.forOperation(name, hasId);
    return everyReply && own.length > 0 ? [...this.everyReply(), ...own] : own;
  }

  /** What an operation gets in this state, which does not allow it. */
  forWrongState(name: string): readonly Rule[] {
    const { manifest, requirements } = this.protocol;
    const stated = new Machine(manifest).wrongStateRule(this.state ?? '', name);
    const refusals = manifest.error === undefined ? [] : [{ $schema: manifest.error }];
    if (stated?.requirement !== undefined && !stated.free) {
      const { requirement, replies = refusals, mayIgnore, mayClose } = stated;
      return [rule(requirement, ...replies, ...(mayIgnore ? [IGNORED] : []), ...(mayClose ? [CLOSED] : []))];
    }
    const success = this.#success(name);
    if (stated?.free || success.length === 0 || !requirements.has(COMMON.stateAllowed)) return [FREE];
    return [rule(COMMON.stateAllowed, ...refusals, { $not: { $allOf: success } }, IGNORED, CLOSED)];
  }

  /** Why a valid request has to be refused, or may be. */
  refusalOf(name: string, request: unknown): RefusalRule | undefined {
    return this.protocol.manifest.operations[name]?.refusals?.find((each) => this.holds(each.if, request));
  }

  /** What any reply has to meet. */
  everyReply(): Rule[] {
    const { everyReply = [] } = this.protocol.manifest;
    return everyReply.map(({ requirement, expect, when = ANY_REPLY }) => ({ ...rule(requirement, expect), when }));
  }

  /** Those of these rules that can be judged without the request. */
  everyMessage(): Rule[] {
    return this.everyReply().filter((each) => !/\$request|request[.[]|\{\//.test(writeJson([each.allow, each.when])));
  }

  /** Whether the manifest tells the kit to make no such bad request. */
  withholds(fault: Fault, request: unknown): boolean {
    return this.#statedFor(fault, request)?.send === false;
  }

  /** Whether the manifest says that any answer to the bad request will do. */
  leavesFree(fault: Fault, request: unknown): boolean {
    return this.#statedFor(fault, request)?.free === true;
  }

  holds(condition: string, request: unknown): boolean {
    return Boolean(expressionOf(condition).evaluate({ request, options: this.options }));
  }

  #statedFor(fault: Fault, request: unknown): FaultRule | undefined {
    return this.protocol.manifest.faults?.[fault.kind]?.find(
      (each) => applies(each, fault, this.state) && (!each.when?.if || this.holds(each.when.if, request)),
    );
  }

  #success(name: string): Pattern[] {
    const { reply, expect } = this.protocol.manifest.operations[name] ?? {};
    return [...(reply === undefined ? [] : [{ $schema: reply }]), ...(expect === undefined ? [] : [expect])];
  }

  #refusing(name: string, refusal: RefusalRule, hasId: boolean): Rule[] {
    const { requirement = this.requirementOf(name), replies, mayServe } = refusal;
    const { error } = this.protocol.manifest;
    const isError = error === undefined ? [] : [{ $schema: error }];
    const allowed = (replies?.map((reply) => [reply]) ?? [[]]).map((own) => ({
      $allOf: [...isError, ...own, ...(hasId ? this.#sameId(name) : [])],
    }));
    if (!mayServe) return [rule(requirement, ...allowed)];
    const refused = isError[0] ?? { $oneOf: allowed };
    const served = this.forOperation(name, hasId).map((each) => ({ ...each, when: { $not: refused } }));
    // The usual reply is among them so that a report names it.
    const refusing = { ...rule(requirement, ...served.flatMap(({ allow }) => allow), ...allowed), when: refused };
    return [rule(this.requirementOf(name), ANY_REPLY), ...served, refusing];
  }

  forFault(fault: Fault, request?: unknown): readonly Rule[] {
    const { error, errorForm } = this.protocol.manifest;
    const stated = this.#statedFor(fault, request);
    // Many protocols tell a receiver to pass over reserved bits.
    if (stated ? stated.free : fault.kind === 'reservedBit') return [FREE];
    if (stated?.requirement === undefined) {
      const refusable = error !== undefined && this.protocol.requirements.has('COM-REFUSE');
      return refusable ? [FREE, rule('COM-REFUSE', { $schema: error }, IGNORED, CLOSED)] : [FREE];
    }
    const checkedHere = error !== undefined && errorForm === undefined;
    const replies = (stated.replies ?? (error === undefined ? [] : [{ $schema: error }])).map((reply) =>
      checkedHere && stated.replies ? { $allOf: [reply, { $schema: error }] } : reply,
    );
    const others = [...(stated.mayIgnore ? [IGNORED] : []), ...(stated.mayClose ? [CLOSED] : [])];
    // Of any other fault, a server may not have read what a reply repeats.
    const isReadable = fault.kind === 'unknownOperation' || fault.kind === 'invalidValue';
    const shared = isReadable
      ? this.everyReply().filter(({ allow }) => !JSON.stringify(allow).includes(`"${fault.member}"`))
      : [];
    return [...shared, ...this.errorForm(), rule(stated.requirement, ...replies, ...others)];
  }

  /** Whatever is not the reply to a valid request has to be a well-formed error. */
  errorForm(): Rule[] {
    const { error, errorForm, operations } = this.protocol.manifest;
    if (error === undefined || errorForm === undefined) return [];
    const successes = Object.values(operations).flatMap(({ reply }) => (reply ? [{ $schema: reply }] : []));
    return [{ ...rule(errorForm, { $schema: error }), when: { $not: { $oneOf: successes } } }];
  }

  #sameId(name: string): Pattern[] {
    const { everyReply = [] } = this.protocol.manifest;
    const ids = idsOfOperation(this.protocol.manifest, name);
    const ownRules = everyReply.filter(({ expect }) =>
      [ids?.reply ?? []].flat().some((at) => valueAt(expect, at) !== undefined),
    );
    const { reply = '' } = this.protocol.manifest.operations[name] ?? {};
    const { schemas } = this.protocol;
    const example = () => catching(UsageError, () => simplestValue({ schemas, name: reply }));
    if (!ids || ownRules.some(({ when }) => when === undefined || (reply && matches(when, example(), { schemas }))))
      return [];
    const places = [ids.reply].flat().map((pointer) => withValueAt({}, pointer, { $request: ids.request }));
    return [places.length === 1 ? places[0] : { $oneOf: places }];
  }
}

function applies({ when = {} }: FaultRule, { operation, member, sent }: Fault, state = ''): boolean {
  const inside = (pointer: string): boolean => member === pointer || member?.startsWith(`${pointer}/`) === true;
  return (
    (when.operation?.some((name) => name === operation) ?? true) &&
    (when.state?.includes(state) ?? true) &&
    (when.member?.some(inside) ?? true) &&
    (when.sent?.some((type) => type === sent) ?? true)
  );
}
