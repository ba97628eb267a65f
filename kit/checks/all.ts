import { COMMON } from '../spec/requirements.js';
import type { Side } from '../wire/types.js';
import { STAGES } from './check.js';
import { clientChecksOf } from './client/all.js';
import { basicChecks } from './common/basics.js';
import { closingChecks } from './common/closing.js';
import { connectionChecks } from './common/connections.js';
import { errorChecks } from './common/errors.js';
import { joinedChecks } from './common/joined.js';
import { jsonChecks } from './common/json.js';
import { lateReaderChecks } from './common/late-reader.js';
import { sizeChecks } from './common/size.js';
import { streamChecks } from './common/stream.js';
import { survivalChecks } from './common/survival.js';
import { transcriptCheck } from './common/transcript.js';
import { validChecks } from './common/valid.js';
import { oracleChecks } from './oracle/checks.js';
import { prepareProtocol } from './prepare.js';
import { apartChecks } from './states/apart.js';
import { operationChecks } from './states/operations.js';
import { transitionChecks } from './states/transitions.js';
import { walkChecks } from './states/walk.js';
import type { Check, PreparedProtocol, Protocol, Suite } from './types.js';

/**
 * A check that waits leaves half a message pending while later checks run. Whether that disturbs the server's
 * other connections has to be known first, or the later checks get the blame.
 */
function deliveryChecks(prepared: PreparedProtocol): Check[] {
  const split = streamChecks(prepared);
  return [
    ...split.filter(({ waits }) => !waits),
    ...connectionChecks(prepared),
    ...split.filter(({ waits }) => waits),
    ...joinedChecks(prepared),
  ];
}

/** Each of these sends several requests on one connection, and goes by the order of the replies. */
function stateChecks(prepared: PreparedProtocol): Check[] {
  return [operationChecks, transitionChecks, apartChecks, walkChecks]
    .flatMap((family) => family(prepared))
    .map((check) => ({ ...check, assumes: [...(check.assumes ?? []), COMMON.keepOpen, COMMON.noExtra] }));
}

const FAMILIES = [
  validChecks,
  jsonChecks,
  deliveryChecks,
  errorChecks,
  stateChecks,
  sizeChecks,
  lateReaderChecks,
  closingChecks,
  survivalChecks,
];

/** The check without the common rules that do not apply to the protocol. */
export function bound(prepared: PreparedProtocol, check: Check): Check {
  return { ...check, requirements: check.requirements.filter((id) => prepared.binds(id)) };
}

/** Whether the project's author wrote it, as code or as a transcript. */
export function isOwn({ id }: Check, { checks = [] }: Suite): boolean {
  return id.startsWith('transcripts/') || checks.some((check) => check.id === id);
}

/** A check that waits begins once it is known that connections do not disturb each other, which is the end of that stage. */
function startedEarly(check: Check): Check {
  return check.stage === 'requests' || check.stage === 'errors' ? { ...check, stage: 'stream' } : check;
}

/** Each check comes after those that are about what it assumes. */
function groundsFirst(checks: readonly Check[]): Check[] {
  const seen = new Set<Check>();
  const withGrounds = (check: Check): Check[] => {
    if (seen.has(check)) return [];
    seen.add(check);
    const grounds = checks.filter(
      ({ requirements: [main = ''] }) => !main.startsWith('COM-') && check.assumes?.includes(main),
    );
    return [...grounds.flatMap(withGrounds), check];
  };
  return checks.flatMap(withGrounds);
}

/** Every check of a server, in the order of a run. Those that need an oracle are there only `withOracle`. */
export function checksOf(prepared: PreparedProtocol, withOracle = false): Check[] {
  const { protocol, suite } = prepared;
  const binding = (checks: readonly Check[]): Check[] =>
    checks.filter(({ requirements }) => prepared.binds(requirements[0] ?? '')).map((each) => bound(prepared, each));
  const own = suite.checks ?? [];
  const compared = withOracle ? oracleChecks(prepared) : [];
  const isAfterErrors = ({ stage }: Check): boolean => stage === 'errors';
  const transcripts = Object.entries(protocol.transcripts).map(([name, each]) => transcriptCheck(prepared, name, each));
  return [
    ...binding(basicChecks(prepared)),
    // The other checks write to the target alone, after which the two servers are in different states.
    ...compared.filter((each) => !isAfterErrors(each)),
    // Within the errors, what all refusals share is judged first.
    ...own.filter((each) => !isAfterErrors(each) && !each.waits),
    ...binding(FAMILIES.flatMap((family) => family(prepared))),
    ...own.filter((each) => isAfterErrors(each) && !each.waits),
    ...groundsFirst(transcripts.filter(({ waits }) => !waits)),
    ...compared.filter(isAfterErrors),
    ...[...transcripts, ...own].filter(({ waits }) => waits).map(startedEarly),
  ].toSorted((left, right) => STAGES.indexOf(left.stage) - STAGES.indexOf(right.stage));
}

export interface CheckDescription {
  readonly id: string;
  readonly requirements: readonly string[];
  /** Whom it judges. */
  readonly role: Side;
}

/** A protocol's checks, without running any. */
export async function describeChecks(protocol: Protocol): Promise<CheckDescription[]> {
  const prepared = await prepareProtocol(protocol);
  const ofClients = clientChecksOf(prepared).map(({ id, requirement }) => ({ id, requirements: [requirement] }));
  return [
    ...checksOf(prepared, true).map(({ id, requirements }) => ({ id, requirements, role: 'server' as const })),
    ...ofClients.map((check) => ({ ...check, role: 'client' as const })),
  ];
}
