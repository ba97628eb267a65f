import type { Documents, Place } from './place.js';

/** What a value must fit, and what it must not. */
export interface Terms {
  readonly include: readonly Place[];
  readonly exclude: readonly Place[];
}

interface Choice {
  readonly place: Place;
  readonly keyword: string;
  readonly options: readonly Terms[];
}

interface Draft extends Terms {
  readonly open: readonly Choice[];
}

const mostBranches = 2000;

/**
 * Multiplies out `anyOf`, `oneOf`, `if` and dependent schemas, and follows `$ref` and `allOf`.
 * A value fits the terms if it fits the remaining keywords of all that one branch includes, and nothing that it excludes.
 */
export function branchesOf(terms: Terms, documents: Documents, viable: (branch: Terms) => boolean): Terms[] {
  let tried = 0;
  const settle = (draft: Draft): Terms[] => {
    if (draft.include.some((part) => part.schema === false)) return [];
    const [choice, ...open] = draft.open;
    if (!choice) return [draft];
    // Without this, n conditions on one member would give 2^n branches instead of n + 1.
    if (tried > 0 && !viable(draft)) return [];
    tried += choice.options.length;
    if (tried > mostBranches) throw choice.place.refuse(choice.keyword, `it makes over ${mostBranches} combinations.`);
    return choice.options.flatMap((option) => settle(extend({ ...draft, open }, option, documents)));
  };
  return settle(extend({ include: [], exclude: [], open: [] }, terms, documents));
}

function extend(draft: Draft, terms: Terms, documents: Documents): Draft {
  const include = [...draft.include];
  const exclude = [...draft.exclude, ...terms.exclude];
  const open = [...draft.open];
  const add = (place: Place): void => {
    if (include.includes(place)) return;
    include.push(place);
    exclude.push(...place.optional('not'));
    open.push(...choicesOf(place));
    if (place.has('$ref')) add(documents.target(place));
    place.list('allOf').forEach(add);
  };
  terms.include.forEach(add);
  return { include, exclude, open };
}

function choicesOf(place: Place): Choice[] {
  const choices: Choice[] = [];
  for (const keyword of ['anyOf', 'oneOf']) {
    const all = place.list(keyword);
    const rivals = (one: Place) => (keyword === 'oneOf' ? all.filter((other) => other !== one) : []);
    const options = all.map((one) => ({ include: [one], exclude: rivals(one) }));
    if (place.has(keyword)) choices.push({ place, keyword, options });
  }
  const addCondition = (keyword: string, condition: Place, met: Place[], unmet: Place[]): void => {
    const options = [
      { include: [condition, ...met], exclude: [] },
      { include: unmet, exclude: [condition] },
    ];
    choices.push({ place, keyword, options });
  };
  if (place.has('if')) addCondition('if', place.child('if'), place.optional('then'), place.optional('else'));
  for (const keyword of ['dependencies', 'dependentSchemas']) {
    for (const [name, dependent] of place.named(keyword)) {
      if (Array.isArray(dependent.schema)) continue;
      addCondition(keyword, place.implied({ type: 'object', required: [name] }), [dependent], []);
    }
  }
  return choices;
}
