import type { FaultRule } from '../../generated/kit/manifest.js';
import { getOrAdd, withValueAt } from '../base/index.js';
import type { Fault } from '../spec/messages.js';
import type { Pattern } from '../spec/pattern/index.js';
import type { ProtocolSpec } from '../spec/types.js';
import { CLOSED, FREE, IGNORED, type Rule, rule } from './rule.js';

/** The first tier's model: the rules that a manifest states as data. */
export class DeclaredRules {
  readonly #byOperation = new Map<string, readonly Rule[]>();

  constructor(readonly protocol: ProtocolSpec) {}

  /** What a wrong answer to this operation breaks. */
  requirementOf(operation: string): string {
    return this.protocol.manifest.operations[operation]?.requirement ?? 'COM-ANSWER';
  }

  forOperation(name: string): readonly Rule[] {
    return getOrAdd(this.#byOperation, name, () => {
      const { request, reply, expect, closes } = this.protocol.manifest.operations[name] ?? {};
      const parts = [...(reply === undefined ? [] : [{ $schema: reply }]), ...(expect === undefined ? [] : [expect])];
      const answer = parts.length === 0 ? (closes ? CLOSED : IGNORED) : { $allOf: [...parts, ...this.#sameId()] };
      return request === undefined ? [] : [rule(this.requirementOf(name), answer)];
    });
  }

  forFault(fault: Fault): readonly Rule[] {
    const { error, errorForm, faults } = this.protocol.manifest;
    const stated = faults?.[fault.kind]?.find((candidate) => applies(candidate, fault));
    if (stated?.free) return [FREE];
    if (stated?.requirement === undefined) {
      const refusable = error !== undefined && this.protocol.requirements.has('COM-REFUSE');
      return refusable ? [FREE, rule('COM-REFUSE', { $schema: error }, IGNORED, CLOSED)] : [FREE];
    }
    const checkedHere = error !== undefined && errorForm === undefined;
    const replies = (stated.replies ?? (error === undefined ? [] : [{ $schema: error }])).map((reply) =>
      checkedHere && stated.replies ? { $allOf: [reply, { $schema: error }] } : reply,
    );
    const others = [...(stated.mayIgnore ? [IGNORED] : []), ...(stated.mayClose ? [CLOSED] : [])];
    return [...this.errorForm(), rule(stated.requirement, ...replies, ...others)];
  }

  /** Whatever is not the reply to a valid request has to be a well-formed error. */
  errorForm(): Rule[] {
    const { error, errorForm, operations } = this.protocol.manifest;
    if (error === undefined || errorForm === undefined) return [];
    const successes = Object.values(operations).flatMap(({ reply }) => (reply ? [{ $schema: reply }] : []));
    return [{ ...rule(errorForm, { $schema: error }), when: { $not: { $oneOf: successes } } }];
  }

  #sameId(): Pattern[] {
    const { ids } = this.protocol.manifest;
    if (!ids) return [];
    const places = [ids.reply].flat().map((pointer) => withValueAt({}, pointer, { $request: ids.request }));
    return [places.length === 1 ? places[0] : { $oneOf: places }];
  }
}

function applies({ when = {} }: FaultRule, { operation, member, sent }: Fault): boolean {
  const inside = (pointer: string): boolean => member === pointer || member?.startsWith(`${pointer}/`) === true;
  return (
    (when.operation?.some((name) => name === operation) ?? true) &&
    (when.member?.some(inside) ?? true) &&
    (when.sent?.some((type) => type === sent) ?? true)
  );
}
