import type { PreparedProtocol } from '../../../checks/types.js';
import type { Finding, Sighting } from '../cases/attempt.js';
import { type DefectName, nameOf, showName } from '../cases/defect.js';

/** Failures of one check that differ only in their input. */
export interface Defect {
  readonly name: DefectName;
  /** The first of them, which has been confirmed and shrunk. */
  readonly finding: Finding;
  /** The edge cases among them. */
  readonly edges: Sighting[];
}

/** The one of a check's defects that a failure shows again. */
export function defectLike(defects: readonly Defect[], seen: Finding, prepared: PreparedProtocol): Defect | undefined {
  if (defects.length === 0) return undefined;
  const own = nameOf(seen, prepared);
  // Which member a random case meets a defect at depends on the seed, so that does not make it another.
  const isAlike = (name: DefectName): boolean =>
    seen.attempt.testCase.runs > 0
      ? name.operation === own.operation && name.symptom === own.symptom
      : showName(name) === showName(own);
  return defects.find(({ name, finding }) => finding.facts.requirement === seen.facts.requirement && isAlike(name));
}

/** A check's defects with one more failure among them, the worst first: a crash, then a MUST, then a SHOULD. */
export function withFinding(defects: readonly Defect[], finding: Finding, prepared: PreparedProtocol): Defect[] {
  // Shrinking stops at a time limit, so an edge is named as it stands. A random case is nearer its cause when shrunk.
  const first = finding.unshrunk ?? finding;
  const isEdge = first.attempt.testCase.runs === 0 && !finding.unrepeated;
  const named = isEdge ? first : finding;
  const known = defectLike(defects, named, prepared);
  const defect = known ?? { name: nameOf(named, prepared), finding, edges: [] };
  if (isEdge) defect.edges.push(first);
  const rank = ({ finding: { facts } }: Defect): number =>
    facts.down ? 0 : prepared.isMust(facts.requirement) ? 1 : 2;
  return [...defects, ...(known ? [] : [defect])].sort((left, right) => rank(left) - rank(right));
}
