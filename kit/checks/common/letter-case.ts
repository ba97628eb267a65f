import type { Piece } from '../../wire/layout/pieces.js';
import type { Scalar } from '../../wire/layout/scalars/scalar.js';
import { rewritten } from '../../wire/layout/spoil.js';
import { piecesOf } from '../../wire/layout/writer.js';
import { check, forAll } from '../check.js';
import { operationsToReach, placesOfOperations } from '../routes.js';
import type { Check, PreparedProtocol } from '../types.js';
import { framedBy } from './spoiled.js';
import { verifyValid } from './verify-valid.js';

const SPELLINGS: Readonly<Record<string, (letter: string, at: number) => string>> = {
  lower: (letter) => letter.toLowerCase(),
  upper: (letter) => letter.toUpperCase(),
  mixed: (letter, at) => (at % 2 === 0 ? letter.toLowerCase() : letter.toUpperCase()),
};

const takesAnyCase = ({ field }: Piece): boolean => (field.shape as Scalar).spellings !== undefined;

function letterCaseCheck(prepared: PreparedProtocol, name: string, state: string | undefined): Check[] {
  const view = prepared.in(state);
  const { layout } = view;
  if (!layout || !piecesOf(layout, view.sample(name)).some(takesAnyCase)) return [];
  const own = view.declared.requirementOf(name);
  const requirement = prepared.manifest.letterCase ?? own;
  const property = forAll({ edges: Object.keys(SPELLINGS) }, async (peer, spelling) => {
    const respell = (piece: Piece): Buffer | undefined => {
      const text = takesAnyCase(piece) ? (piece.chunk as Buffer).toString('latin1') : undefined;
      return text === undefined
        ? undefined
        : Buffer.from(text.replace(/[a-z]/gi, SPELLINGS[spelling] ?? String), 'latin1');
    };
    const write = (request: unknown): Buffer => framedBy(view, rewritten(layout, request, respell));
    if (view !== prepared) await peer.reach(state ?? '');
    await verifyValid(peer, view.operation(name), view.sample(name), { write, as: requirement });
  });
  const needs = [name, ...operationsToReach(prepared, state ?? '')];
  const stage = view === prepared ? 'requests' : 'errors';
  return [
    check(`valid/${name}/letter-case`, [requirement], property, {
      stage,
      needs,
      assumes: view === prepared ? [own] : [own, 'COM-KEEP-OPEN', 'COM-NO-EXTRA'],
    }),
  ];
}

/** Each operation's sample, with the verbs that the layout calls `anyCase` spelled otherwise. */
export function letterCaseChecks(prepared: PreparedProtocol): Check[] {
  return [...placesOfOperations(prepared)].flatMap(([name, state]) => letterCaseCheck(prepared, name, state));
}
