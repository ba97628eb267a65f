import { holdsLarge, largeIntegersIn, mapLeaves, sameValue, valueAt, withPlainNumbers } from '../../base/index.js';
import { hasReply } from '../../spec/messages.js';
import { withLargeIntegers } from '../../values/index.js';
import { capabilitiesOf } from '../../wire/codecs/capabilities.js';
import { check, forAll } from '../check.js';
import type { Peer } from '../peer.js';
import { ANY_REPLY, CLOSED, IGNORED, type Rule, rule } from '../rule.js';
import type { Check, PreparedProtocol } from '../types.js';

/** Odd, as no double beyond 2^53 is, and far from every edge. */
const TWIN = 3_141_592_653_589_793;

/**
 * A model gets each integer as the nearest double, so what it computes from a large one may be off. It is therefore asked
 * about a twin too, with integers that a double holds. A rule is kept if it only repeats them, or ignores them.
 */
function rulesFor(prepared: PreparedProtocol, operation: string, request: unknown): readonly Rule[] {
  const { suite, manifest, options } = prepared;
  const rules = prepared.rules(request);
  // One that answers with bigints has read them exactly.
  if (!suite.model || holdsLarge(rules, false)) return rules;
  const large = largeIntegersIn(request);
  const small = large.map((integer, at) => Math.sign(Number(integer)) * (TWIN + 2 * at));
  const swapped = (value: unknown, from: readonly unknown[], to: readonly unknown[]): unknown =>
    withPlainNumbers(mapLeaves(value, (leaf) => to[from.indexOf(leaf)] ?? leaf));
  const declared = prepared.declared.forOperation(operation);
  const ofTwin = suite.model(swapped(request, large, small), { operation, declared, options });
  const candidates = [...declared, ...(swapped(ofTwin ?? [], small, large) as Rule[])];
  const kept = rules.flatMap((each) => candidates.find((candidate) => sameValue(candidate, each)) ?? []);
  // Rounding can hide from it that a sum overflows, but nobody computes with an id.
  const ids = prepared.idsOf(request);
  const isIdAlone = large.length === 1 && ids && valueAt(request, ids.request) === large[0];
  const refusal = manifest.error === undefined || isIdAlone ? [] : [{ $schema: manifest.error }];
  if (kept.length === 0) return [rule(prepared.declared.requirementOf(operation), ANY_REPLY, IGNORED, CLOSED)];
  return kept.map((each) => ({ ...each, allow: [...each.allow, ...refusal] }));
}

/** Requests with integers beyond 2^53, for each operation whose schema has bounds that reach there. */
export function largeIntegerChecks(prepared: PreparedProtocol): Check[] {
  const { client, server } = prepared.wire;
  const { manifest, protocol } = prepared;
  if (![client, server].every(({ codec }) => capabilitiesOf(codec).exactIntegers)) return [];
  // Most protocols have no such bound, and a listing of their checks need not make values.
  const bounds = [protocol.schemas.documents, manifest];
  if (!holdsLarge(bounds) && !/"(u?int(64|128)|[iu]64)"/.test(JSON.stringify(bounds))) return [];
  return prepared.generated.flatMap((name) => {
    const operation = prepared.operation(name);
    const cases = hasReply(operation) ? withLargeIntegers(prepared.source(name)) : undefined;
    if (!cases?.edges.length) return [];
    const body = async (peer: Peer, request: unknown): Promise<void> => {
      await peer.verify(request, { keepId: true, rules: rulesFor(prepared, name, request) });
      if (operation.closes) await peer.expectClose();
    };
    const requirements = [prepared.declared.requirementOf(name)];
    const property = forAll(cases, body, { share: 0.2, cap: operation.closes ? 5 : 1000 });
    return check(`valid/${name}/large-integers`, requirements, property, { needs: [name] });
  });
}
