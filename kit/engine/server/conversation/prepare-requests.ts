// From what a check wants to send to what may go out.
import { firstResult } from '../../../base/index.js';
import { isOwn } from '../../../checks/all.js';
import type { ConfiguredProtocol } from '../../../spec/configured-protocol.js';
import { siteOf } from '../cases/defect.js';
import { Excused, Skipped, Spent } from '../cases/violation.js';
import type { PooledConnection } from '../state/pooled-connection.js';
import type { CaseState } from './case-state.js';
import { filledIn } from './fill-in.js';
import { type Draft, withFreeIds } from './free-ids.js';

/** A generated check sends no more on one connection than the protocol makes a server take. */
function withinLimits({ run, check }: CaseState, { requestsLeft }: PooledConnection, drafts: Draft[]): Draft[] {
  if (requestsLeft >= drafts.length || isOwn(check, run.prepared.suite)) return drafts;
  if (requestsLeft <= 0) throw new Spent('The protocol allows too few requests on one connection.');
  return drafts.slice(0, requestsLeft);
}

/** Whatever a check does, an operation that the options forbid never goes out. */
function refuseBarred(view: ConfiguredProtocol, drafts: readonly Draft[]): void {
  if (view.barred.size === 0) return;
  const reason = firstResult(drafts, ({ request, options }) =>
    view.barred.get(view.operationOf(request) ?? options.fault?.operation ?? ''),
  );
  if (reason !== undefined) throw new Skipped(reason);
}

function avoidSites({ options, run }: CaseState, drafts: readonly Draft[], state: string | undefined): void {
  if (!options.avoided?.size) return;
  const broken = firstResult(drafts, (draft) => options.avoided?.get(siteOf({ ...draft, state }, run.prepared)));
  if (broken !== undefined) throw new Excused(broken);
}

/** The first of the requests, or more, complete with ids and the connection's values. The engine's own have no limits. */
export function prepareRequests(
  state: CaseState,
  pooled: PooledConnection,
  wanted: Draft[],
  isEngines: boolean,
): Draft[] {
  const { session } = pooled;
  const drafts = (isEngines ? wanted : withinLimits(state, pooled, wanted)).map((each) =>
    filledIn(state.run, pooled, each),
  );
  const stamped = withFreeIds(state.run, drafts, session.pending.all);
  refuseBarred(session.view, stamped);
  if (!isEngines) avoidSites(state, stamped, session.state);
  return stamped;
}
