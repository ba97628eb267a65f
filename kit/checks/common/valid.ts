import { valueAt } from '../../base/pointer.js';
import { hasReply } from '../../spec/messages.js';
import { firstEdges } from '../../values/cases.js';
import { type Check, check, eachRequest, forAll, type Property } from '../check.js';
import type { Material } from '../prepare.js';

/** A request that closes its connection, or whose silence has to be proved, costs much more than a round trip. */
const COSTLY_EDGES = 10;
const COSTLY = { share: 0.03, cap: 50 };

function validProperty(material: Material, name: string): Property {
  if (material.repeatable.includes(name)) return eachRequest(() => material.valid(name));
  const operation = material.operation(name);
  return forAll(
    () => firstEdges(material.valid(name), COSTLY_EDGES),
    async (peer, request) => {
      await peer.verify(request);
      if (operation.closes && hasReply(operation)) await peer.expectClose();
    },
    COSTLY,
  );
}

function idsCheck(material: Material, pointer: string, name: string): Check {
  const cases = () => {
    const { edges, arbitrary } = material.valid(name);
    return { edges: [...new Map(edges.map((edge) => [valueAt(edge, pointer), edge])).values()], arbitrary };
  };
  const property = forAll(cases, (peer, request) => peer.verify(request, { keepId: true }), { share: 0.2, cap: 1000 });
  const requirements = [material.declared.requirementOf(name)];
  return check('ids/range', requirements, property, { needs: [name], assumes: requirements });
}

/** Valid requests of each operation, from its schema. */
export function validChecks(material: Material): Check[] {
  const { ids } = material.manifest;
  const [first] = material.repeatable;
  return [
    ...material.generated.map((name) =>
      check(`valid/${name}`, [material.declared.requirementOf(name)], validProperty(material, name), { needs: [name] }),
    ),
    ...(ids && first ? [idsCheck(material, ids.request, first)] : []),
  ];
}
