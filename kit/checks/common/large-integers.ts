import { holdsLarge, withBigInts, withValueAt } from '../../base/index.js';
import { withLargeIntegers } from '../../values/index.js';
import { capabilitiesOf } from '../../wire/codecs/capabilities.js';
import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import { ANY_REPLY, CLOSED, IGNORED, type Rule, rule } from '../rule.js';
import type { Check, PreparedProtocol } from '../types.js';

/**
 * A model gets each integer as the nearest double, so what it computes from a large one may be off. Unless it has
 * computed with bigints, only the manifest's own rules are sure, and it may have missed a reason for a refusal.
 */
function rulesFor(prepared: PreparedProtocol, name: string, request: unknown): readonly Rule[] {
  const { ids, error } = prepared.manifest;
  const rules = prepared.rules(request);
  const values = withBigInts(ids ? withValueAt(request, ids.request, 0) : request);
  if (!prepared.suite.model || rules.some(({ allow }) => holdsLarge(allow, false))) return rules;
  const declared = prepared.declared.forOperation(name);
  const onlyIdIsLarge = !holdsLarge(values, false);
  const refusal = error === undefined ? [] : [{ $schema: error }];
  const kept = rules
    .filter((each) => declared.includes(each))
    .map((each) => ({ ...each, allow: [...each.allow, ...refusal] }));
  const requirement = prepared.declared.requirementOf(name);
  if (!onlyIdIsLarge) return kept.length > 0 ? kept : [rule(requirement, ANY_REPLY, IGNORED, CLOSED)];
  // The model's patterns would take a rounded id too.
  const sameId = [ids?.reply ?? []].flat().map((place) => withValueAt({}, place, { $request: ids?.request }));
  return [...rules, { ...rule(requirement, ...sameId, ...refusal), when: ANY_REPLY }];
}

/** Requests with integers beyond 2^53, for each operation whose schema has bounds that reach there. */
export function largeIntegerChecks(prepared: PreparedProtocol): Check[] {
  const { client, server } = prepared.wire;
  const { manifest, protocol } = prepared;
  if (![client, server].every(({ codec }) => capabilitiesOf(codec).exactIntegers)) return [];
  const bounds = [protocol.schemas.documents, manifest];
  if (!holdsLarge(bounds) && !/"(int64|[iu]64)"/.test(JSON.stringify(bounds))) return [];
  return prepared.repeatable.flatMap((name) => {
    const cases = withLargeIntegers(prepared.source(name));
    if (cases.edges.length === 0) return [];
    const body = (peer: Peer, request: unknown) =>
      peer.verify(request, { keepId: true, rules: rulesFor(prepared, name, request) });
    const requirements = [prepared.declared.requirementOf(name)];
    const property = forAll(cases, body, { share: 0.2, cap: 1000 });
    return check(`valid/${name}/large-integers`, requirements, property, { needs: [name] });
  });
}
