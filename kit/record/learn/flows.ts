// Values that pass from one exchange to another, which is how state shows in traffic.
import { memo } from '../../base/index.js';
import { hasWord } from '../../project/draft/names.js';
import type { Ids } from './find-ids.js';
import type { Tagging } from './find-tag.js';
import type { Exchange } from './pairing.js';
import { type Secret, STAND_IN } from './secrets.js';
import { isNumeral, type Leaf, leavesOf } from './traffic.js';

const HANDLE_WORDS = 'id handle ticket token session ref job cursor uuid fd';
const ISSUING_WORDS = 'create new make open submit start post add insert register login';

/** A value that a server has chosen, and the reply in which it did. */
export interface Issue {
  readonly exchange: Exchange;
  readonly leaf: Leaf;
}

export const isHandle = ({ name }: Leaf): boolean => hasWord(name, HANDLE_WORDS);

export class Flows {
  readonly #standIns: ReadonlySet<string>;
  /** For each request, by pointer: the earlier reply from which the client took that value. */
  readonly #taken = new Map<Exchange, Map<string, Issue>>();
  /** Those whose request gave the server something that came back later. */
  readonly storing = new Set<Exchange>();
  /** Those whose reply holds what another request gave. */
  readonly recalling = new Set<Exchange>();

  constructor(
    exchanges: readonly Exchange[],
    private readonly tagging: Tagging,
    private readonly ids: Ids | undefined,
    secrets: readonly Secret[],
  ) {
    this.#standIns = new Set(secrets.map(({ standIn }) => String(standIn)));
    const issued = new Map<string, Issue>();
    /** Who first spoke of each name: a request, or else the server. */
    const origins = new Map<unknown, Exchange | undefined>();
    for (const exchange of exchanges) {
      this.#taken.set(exchange, this.#issuesIn(exchange, issued));
      const own = this.namesIn(exchange);
      for (const name of exchange.isRefused ? [] : own) if (!origins.has(name)) origins.set(name, exchange);
      for (const leaf of exchange.reply && !exchange.isRefused ? leavesOf(exchange.reply) : []) {
        const isEcho = this.argumentsOf(exchange).some(
          ({ value, name }) => String(value) === String(leaf.value) && (name === leaf.name || !isNumeral(value)),
        );
        if (!isEcho && !leaf.isInList && leaf.pointer !== ids?.reply && this.#mayBeIssued(leaf, exchange))
          issued.set(String(leaf.value), { exchange, leaf });
        const origin = origins.get(leaf.value);
        if (!origins.has(leaf.value)) origins.set(leaf.value, undefined);
        const joinsAList =
          leaf.isInList && this.argumentsOf(exchange).some(({ value, isInList }) => value === leaf.value && !isInList);
        if (!origin || isNumeral(leaf.value) || (own.has(leaf.value) && !joinsAList)) continue;
        this.storing.add(origin);
        this.recalling.add(exchange);
      }
    }
  }

  takenBy(exchange: Exchange): ReadonlyMap<string, Issue> {
    return this.#taken.get(exchange) ?? new Map();
  }

  /** All of a request but its operation and its id. */
  readonly argumentsOf = memo(({ request }: Exchange): Leaf[] =>
    leavesOf(request).filter(
      ({ pointer, name }) => pointer !== this.tagging.pointer && pointer !== this.ids?.request && name !== 'jsonrpc',
    ),
  );

  /** Its arguments that may name a thing. Numbers and flags are equal by chance too often. */
  readonly namesIn = memo((exchange: Exchange): Set<unknown> => {
    const isName = (leaf: Leaf): boolean =>
      isHandle(leaf) || (typeof leaf.value === 'string' && leaf.value !== '' && !isNumeral(leaf.value));
    return new Set(
      this.argumentsOf(exchange).flatMap((leaf) => (isName(leaf) && !this.holdsSecret(leaf.value) ? [leaf.value] : [])),
    );
  });

  /** It has no argument but a secret. */
  isBare(exchange: Exchange): boolean {
    return this.argumentsOf(exchange).every(({ value }) => this.holdsSecret(value));
  }

  holdsSecret(value: unknown): boolean {
    return (String(value).match(STAND_IN) ?? [String(value)]).some((each) => this.#standIns.has(each));
  }

  #mayBeIssued(leaf: Leaf, { label = '', reply }: Exchange): boolean {
    const text = String(leaf.value);
    if (typeof leaf.value === 'boolean' || leaf.value === null) return false;
    const isFromMaker =
      (typeof reply?.value === 'string' || leaf.name === 'result') && /\d/.test(text) && hasWord(label, ISSUING_WORDS);
    return (
      isHandle(leaf) || this.holdsSecret(text) || isFromMaker || (/^(?=.*\d)\S{6,}$/.test(text) && !isNumeral(text))
    );
  }

  #issuesIn(exchange: Exchange, issued: ReadonlyMap<string, Issue>): Map<string, Issue> {
    const given = this.argumentsOf(exchange);
    const found = given.flatMap((leaf): [string, Issue][] => {
      const text = String(leaf.value);
      const issue = issued.get(text.match(STAND_IN)?.[0] ?? text);
      // A bare number is a handle only as the first argument, and not of the operation that gave it.
      const isPlaced =
        isHandle(leaf) ||
        (leaf === given[0] && (leaf.name === '' || leaf.isInList) && issue?.exchange.label !== exchange.label);
      return issue && (!isNumeral(text) || isPlaced || this.holdsSecret(text)) ? [[leaf.pointer, issue]] : [];
    });
    return new Map(found);
  }
}
