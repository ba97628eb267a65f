import { COMMON } from '../../spec/requirements.js';
import type { Cases } from '../../values/cases.js';
import { check, forAll } from '../check.js';
import { operationsToReach, placesOfOperations } from '../routes.js';
import type { CaseSetup, Check, CheckOptions, PreparedProtocol } from '../types.js';
import { newUnique } from './names.js';
import { ScriptPlayer } from './play-script.js';
import { fillerOf, type OracleSuite, type Script } from './script.js';
import { invalidScripts, validScripts } from './scripts.js';
import { Sequences } from './sequences.js';

const SEVERAL_REQUESTS = [COMMON.keepOpen, COMMON.noExtra];
const NO_CASES = 'This run makes no case for it.';

/** The engine does the comparing. By itself a case only plays its script, which is all that it takes to repeat a crash. */
function oracleCheck(
  prepared: PreparedProtocol,
  name: string,
  cases: (setup: CaseSetup) => Cases<Script>,
  { share, operation, ...options }: CheckOptions & { readonly share: number; readonly operation?: string },
): Check {
  const property = forAll(
    cases,
    (peer, script) => new ScriptPlayer(prepared, script, fillerOf(newUnique())).play(peer),
    {
      share,
      withoutCases: NO_CASES,
    },
  );
  return {
    ...check(`oracle/${name}`, [COMMON.oracle], property, { ...options, exclusive: true }),
    compares: { operation },
  };
}

function ofSchemas(prepared: PreparedProtocol): Check[] {
  const places = [...placesOfOperations(prepared)];
  const about = (operation: string, state = '') => ({
    operation,
    needs: [operation, ...operationsToReach(prepared, state)],
  });
  const valid = places.map(([name, state]) =>
    oracleCheck(prepared, `operations/${name}`, () => validScripts(prepared, name), {
      ...about(name, state),
      share: prepared.repeatable.includes(name) ? 1 : 0.05,
    }),
  );
  // Where requests cost something, the other checks need the rest of the budget.
  if (prepared.manifest.budget?.requests) return valid;
  const sequences = ({ offers = () => true }: CaseSetup) => ({ edges: [], arbitrary: new Sequences(prepared, offers) });
  return [
    ...valid,
    oracleCheck(prepared, 'sequences', sequences, { share: 1, assumes: SEVERAL_REQUESTS }),
    ...places.map(([name, state]) =>
      oracleCheck(prepared, `errors/${name}`, () => invalidScripts(prepared, name), {
        ...about(name, state),
        share: 0.05,
        stage: 'hostile',
        assumes: [COMMON.notDeaf],
      }),
    ),
  ];
}

function ofSuite(prepared: PreparedProtocol, { operations, sequences, pipelines }: OracleSuite): Check[] {
  const options = { stage: 'errors', assumes: [...SEVERAL_REQUESTS, ...(pipelines ? [COMMON.joined] : [])] } as const;
  const random = () => ({ edges: [], arbitrary: sequences });
  return [
    ...Object.entries(operations).map(([operation, cases]) =>
      oracleCheck(prepared, `operations/${operation}`, cases, { ...options, operation, share: 0.02 }),
    ),
    ...(sequences ? [oracleCheck(prepared, 'sequences', random, { ...options, share: 0.5 })] : []),
  ];
}

/** The checks that only a run with an oracle has. */
export function oracleChecks(prepared: PreparedProtocol): Check[] {
  if (!prepared.binds(COMMON.oracle)) return [];
  return prepared.suite.oracle ? ofSuite(prepared, prepared.suite.oracle) : ofSchemas(prepared);
}
