import type { IdSpec } from '../../../generated/kit/manifest.js';
import { valueAt, withValueAt } from '../../base/index.js';
import { MESSAGE_LIMIT } from '../../session/connection.js';
import { hasReply } from '../../spec/messages.js';
import { type Cases, firstEdges } from '../../values/cases.js';
import { refuseLargerThan } from '../../values/index.js';
import { rangeIn } from '../../wire/layout/tags.js';
import { check, eachRequest, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import { operationsToReach, placesOfOperations } from '../routes.js';
import type { Check, PreparedProtocol, Property } from '../types.js';
import { withBoundaries } from './boundaries.js';
import { largeIntegerChecks } from './large-integers.js';
import { letterCaseChecks } from './letter-case.js';
import { verifyValid } from './verify-valid.js';

/** A request that closes its connection, or whose silence has to be proved, costs much more than a round trip. */
const COSTLY_EDGES = 10;
const COSTLY = { share: 0.03, cap: 50 };

/** With one edge there is next to nothing to vary, and each random case would cost as much again. */
export function costlyCases(cases: Cases<unknown>, edges: number): Cases<unknown> {
  return cases.edges.length === 1 ? { edges: cases.edges } : firstEdges(cases, edges);
}

function validProperty(prepared: PreparedProtocol, name: string): Property {
  if (prepared.repeatable.includes(name)) return eachRequest(() => withBoundaries(prepared, name));
  const operation = prepared.operation(name);
  return forAll(
    () => costlyCases(prepared.valid(name), COSTLY_EDGES),
    (peer, request) => verifyValid(peer, operation, request),
    COSTLY,
  );
}

export function requirementsOf(prepared: PreparedProtocol, name: string): string[] {
  const refusals = (prepared.operation(name).refusals ?? []).flatMap(({ requirement }) => requirement ?? []);
  return [...new Set([prepared.declared.requirementOf(name), ...refusals])];
}

function idsCheck(home: PreparedProtocol, id: string, { request: pointer, range }: IdSpec, name: string): Check {
  const prepared = home.in(placesOfOperations(home).get(name));
  const { state = '' } = prepared;
  const cases = () => {
    const { edges, arbitrary } = prepared.valid(name);
    const isText = typeof valueAt(prepared.sample(name), pointer) === 'string';
    const ends = rangeIn(range ?? '')?.map((end) =>
      withValueAt(prepared.sample(name), pointer, isText ? String(end) : end),
    );
    if (ends) return { edges: ends.filter((request) => prepared.operationOf(request) === name) };
    return { edges: [...new Map(edges.map((edge) => [valueAt(edge, pointer), edge])).values()], arbitrary };
  };
  const play = async (peer: Peer, request: unknown): Promise<void> => {
    if (prepared !== home) await peer.reach(state);
    await peer.verify(request, { keepId: true });
  };
  const property = forAll(cases, play, { share: 0.2, cap: 1000 });
  const requirements = [prepared.declared.requirementOf(name)];
  return check(id, requirements, property, {
    stage: prepared === home ? 'requests' : 'errors',
    needs: [name, ...operationsToReach(home, state)],
    assumes: requirements,
  });
}

/** Every server would fail a schema that takes only what is too long to be read. */
function refuseUnreadableReplies({ manifest, protocol: { schemas } }: PreparedProtocol): void {
  const names = new Set(Object.values(manifest.operations).flatMap(({ reply }) => reply ?? []));
  for (const name of names) refuseLargerThan({ schemas, name }, MESSAGE_LIMIT);
}

/** Valid requests of each operation, from its schema. */
export function validChecks(prepared: PreparedProtocol): Check[] {
  const { ids } = prepared.manifest;
  const first = prepared.repeatable.find((name) => prepared.operation(name).ids === undefined);
  const ownIds = [...placesOfOperations(prepared).keys()].flatMap((name) => {
    const operation = prepared.operation(name);
    return operation.ids && hasReply(operation) ? idsCheck(prepared, `ids/range/${name}`, operation.ids, name) : [];
  });
  refuseUnreadableReplies(prepared);
  return [
    ...prepared.generated.map((name) =>
      check(`valid/${name}`, requirementsOf(prepared, name), validProperty(prepared, name), { needs: [name] }),
    ),
    ...(ids && first ? [idsCheck(prepared, 'ids/range', ids, first)] : []),
    ...ownIds,
    ...largeIntegerChecks(prepared),
    ...letterCaseChecks(prepared),
  ];
}
