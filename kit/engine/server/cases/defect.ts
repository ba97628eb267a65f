import { isObject, pointerParts, toPointer } from '../../../base/index.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Sent } from '../../../session/outcome.js';
import type { FaultKind } from '../../../spec/messages.js';
import { Payload } from '../../../wire/index.js';
import { fieldsIn } from '../../../wire/layout/tree.js';
import type { Attempt, Finding, Sighting } from './attempt.js';
import type { JournalEntry } from './journal.js';
import type { ViolationFacts } from './violation.js';

/** Where a defect shows, and how. Nothing in it depends on the seed, the port or the server's wording. */
export interface DefectName {
  readonly operation: string | undefined;
  /** The operation, and what is wrong with the request on purpose. */
  readonly site: string;
  readonly symptom: string;
  /** For a crash, the sort of input. Nothing else tells two crashes apart that leave no stack trace. */
  readonly trigger?: string | undefined;
}

export const showName = ({ site, symptom }: DefectName): string => (site ? `${site}: ${symptom}` : symptom);

const FAULTS: Readonly<Record<FaultKind, string>> = {
  malformed: 'a malformed message',
  notAnObject: 'a message that is no object',
  unknownOperation: 'an unknown name',
  missingMember: 'nothing',
  wrongType: 'a wrong type',
  invalidValue: 'an invalid value',
  wrongLength: 'a wrong length',
  truncated: 'an early end',
  wrongConstant: 'a wrong constant',
  reservedBit: 'a reserved bit',
  illFormedText: 'ill-formed text',
  badChecksum: 'a bad checksum',
};

export function siteOf(
  { request, options: { fault }, state }: Omit<Sent, 'bytes'>,
  prepared: PreparedProtocol,
): string {
  if (!fault) return prepared.in(state).operationOf(request) ?? '';
  const what = FAULTS[fault.kind] + (fault.member ? ` at ${generalise(fault.member, prepared)}` : '');
  return fault.operation ? `${fault.operation} with ${what}` : what;
}

export function nameOf({ attempt, facts, unrepeated }: Finding, prepared: PreparedProtocol): DefectName {
  if (unrepeated && !facts.down) return { operation: undefined, site: '', symptom: 'a failure that does not repeat' };
  if (facts.defect) return { operation: undefined, site: '', symptom: facts.defect };
  const sents = attempt.log.journal.flatMap((entry) => (entry.did === 'send' ? entry.sents : []));
  // Which request meets a fault of delivery, and what comes of that, depends on timing.
  const isDelivery = facts.control !== undefined;
  const sent = isDelivery && sents.length > 1 ? undefined : (facts.outcome?.sent ?? sents.at(-1));
  const operation = sent && (sent.options.fault?.operation ?? prepared.in(sent.state).operationOf(sent.request));
  const isOnlyCase = attempt.testCase.edges?.length === 1 && !attempt.testCase.origin;
  const step = isDelivery || !isOnlyCase ? 0 : stepOf({ attempt, facts });
  const site = [step > 1 && `answer ${step}`, sent && siteOf(sent, prepared)].filter(Boolean).join(' to ');
  return {
    operation,
    site,
    symptom: isDelivery ? 'a failure that the plain request does not show' : symptomOf(facts, prepared),
    trigger: facts.down ? triggerOf(attempt, prepared) : undefined,
  };
}

/** What an attempt last did to the server, without the member or the value. */
export function triggerOf({ log, check }: Attempt, prepared: PreparedProtocol): string {
  const last = log.journal.findLast(({ did }) => did === 'send' || did === 'write' || did === 'leave');
  const sent = last?.did === 'send' ? last.sents.at(-1) : undefined;
  const kind = sent?.options.fault?.kind ?? (sent?.request instanceof Payload ? 'malformed' : undefined);
  if (kind) return kind === 'missingMember' ? 'a missing member' : FAULTS[kind];
  if (last?.did === 'leave' && check.stage === 'leaving') return 'a client has left';
  return (sent && !sent.options.as && siteOf(sent, prepared)) || `what ${check.id} does`;
}

/** How many answers the conversation had waited for when it failed. A silence that it put up with does not count. */
export function stepOf({ attempt: { log }, facts: { outcome, down } }: Sighting): number {
  const waits = (entry: JournalEntry): boolean =>
    entry.did === 'get'
      ? entry.outcome === outcome || entry.outcome.kind !== 'timeout'
      : entry.did === 'step' && entry.step.pause === undefined && entry.step.reach === undefined && !down;
  const at = log.journal.findIndex((entry) => entry.did === 'get' && entry.outcome === outcome);
  return (at < 0 ? log.journal : log.journal.slice(0, at + 1)).filter(waits).length;
}

function symptomOf({ outcome, places = [], down }: ViolationFacts, prepared: PreparedProtocol): string {
  if (down) return 'the server stops serving';
  switch (outcome?.kind) {
    case undefined:
      return 'a failure';
    case 'reply': {
      if (prepared.isError(outcome.value)) return 'an error that is not the answer due';
      const wrong = [...new Set(places.map((place) => generalise(place, prepared)))].filter(Boolean).sort();
      return wrong.length > 0 ? `a reply that is wrong at ${wrong.join(', ')}` : 'a wrong reply';
    }
    case 'garbled':
      return 'bytes that are no message';
    case 'closed':
      return 'a close';
    default:
      return 'no reply';
  }
}

/** Indexes, and names that no schema has, come from the case, so each becomes `*`. */
function generalise(pointer: string, prepared: PreparedProtocol): string {
  const names = prepared.once('member names', () => {
    const fields = prepared.layout ? fieldsIn(prepared.layout.root) : [];
    return new Set([...namesIn(prepared.protocol.schemas.documents), ...fields.map(({ label }) => label)]);
  });
  return toPointer(pointerParts(pointer).map((part) => (names.has(part) ? part : '*')));
}

function namesIn(schema: unknown): unknown[] {
  if (typeof schema !== 'object' || schema === null) return [];
  const { properties, required } = schema as Record<string, unknown>;
  const own = [isObject(properties) ? Object.keys(properties) : [], Array.isArray(required) ? required : []];
  return [...own, ...Object.values(schema).map(namesIn)].flat();
}
