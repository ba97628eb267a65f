import { type Check, STAGES } from './check.js';
import { basicChecks } from './common/basics.js';
import { connectionChecks } from './common/connections.js';
import { errorChecks } from './common/errors.js';
import { joinedChecks } from './common/joined.js';
import { jsonChecks } from './common/json.js';
import { sizeChecks } from './common/size.js';
import { streamChecks } from './common/stream.js';
import { survivalChecks } from './common/survival.js';
import { transcriptCheck } from './common/transcript.js';
import { validChecks } from './common/valid.js';
import type { Material } from './prepare.js';

/**
 * A check that waits leaves half a message pending while later checks run. Whether that disturbs the server's
 * other connections has to be known first, or the later checks get the blame.
 */
function deliveryChecks(material: Material): Check[] {
  const split = streamChecks(material);
  return [
    ...split.filter(({ waits }) => !waits),
    ...connectionChecks(material),
    ...split.filter(({ waits }) => waits),
    ...joinedChecks(material),
  ];
}

const FAMILIES = [validChecks, jsonChecks, deliveryChecks, errorChecks, sizeChecks, survivalChecks];

/** Every check of a server, in the order of a run. */
export function checksOf(material: Material): Check[] {
  const { protocol, suite } = material;
  const binding = (checks: readonly Check[]): Check[] =>
    checks.flatMap((each) => {
      const applies = (id: string | undefined): boolean => id !== undefined && protocol.requirements.has(id);
      return applies(each.requirements[0]) ? [{ ...each, requirements: each.requirements.filter(applies) }] : [];
    });
  const own = suite.checks ?? [];
  const isAfterErrors = ({ stage }: Check): boolean => stage === 'errors';
  return [
    ...binding(basicChecks(material)),
    // Within the errors, what all refusals share is judged first.
    ...own.filter((each) => !isAfterErrors(each)),
    ...binding(FAMILIES.flatMap((family) => family(material))),
    ...own.filter(isAfterErrors),
    ...Object.entries(protocol.transcripts).map(([name, transcript]) => transcriptCheck(material, name, transcript)),
  ].toSorted((left, right) => STAGES.indexOf(left.stage) - STAGES.indexOf(right.stage));
}
