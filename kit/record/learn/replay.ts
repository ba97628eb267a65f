// A replay finds the server as the last one left it. This is what may then turn out otherwise than it was seen.
import { sameValue } from '../../base/index.js';
import { hasWord } from '../../project/draft/names.js';
import type { Learned } from './learned.js';
import type { Exchange } from './pairing.js';
import { CONSUMING_WORDS, isChanging, isStateful } from './roles.js';
import { shapeOf } from './traffic.js';

export class Replay {
  /** `earlier` are the exchanges that are replayed before this one. */
  constructor(
    private readonly learned: Learned,
    private readonly exchange: Exchange,
    private readonly earlier: readonly Exchange[],
  ) {}

  /** For an exchange that was served. */
  get mayBeRefused(): boolean {
    const { learned, exchange, earlier } = this;
    const { flows, keyOf } = learned;
    const { role, refused = [], closes } = learned.operationOf(exchange) ?? {};
    const wasRefused = refused.some((each) => keyOf(each) === keyOf(exchange));
    const isOnNewThing = [...flows.takenBy(exchange).values()].some(
      (issue) => learned.roleOf(issue.exchange) !== 'logs in',
    );
    const isPrepared =
      isOnNewThing ||
      this.#changes.some(
        (each) => learned.roleOf(each) !== 'removes' && (flows.namesIn(exchange).size === 0 || this.#shares(each)),
      );
    const mayBeRemoved = (): boolean =>
      learned.exchanges.some((each) => learned.roleOf(each) === 'removes' && this.#shares(each));
    switch (closes ? undefined : role) {
      case 'answers':
        return wasRefused && !earlier.some((each) => learned.roleOf(each) === 'logs in');
      case 'reads':
        return !isPrepared && (wasRefused || mayBeRemoved());
      case 'removes':
        return !isPrepared;
      case 'changes':
        return (
          !isOnNewThing &&
          (refused.some(({ request }) => shapeOf(request.value) === shapeOf(exchange.request.value)) ||
            learned.servedLike(exchange).length < 2 ||
            hasWord(exchange.label ?? '', CONSUMING_WORDS))
        );
      default:
        return false;
    }
  }

  /** For an exchange that was refused. */
  get mayBeServed(): boolean {
    const { learned, exchange } = this;
    const operation = learned.operationOf(exchange);
    if (!operation) return learned.exchanges.some((each) => isChanging(learned.roleOf(each)) && this.#shares(each));
    const mayDiffer = isStateful(operation.role) || learned.servedLike(exchange).length > 0;
    return mayDiffer && operation.role !== 'logs in' && operation.refused.includes(exchange);
  }

  /** Whether the last change has written this value under a name that the request gives, so that it has to come back. */
  recalls(value: unknown): boolean {
    const { learned, exchange } = this;
    const last = this.#changes.at(-1);
    if (!last || learned.roleOf(last) !== 'overwrites' || learned.roleOf(exchange) !== 'reads' || !this.#shares(last))
      return false;
    return (
      typeof value === 'string' &&
      !learned.flows.holdsSecret(value) &&
      learned.flows.argumentsOf(last).some((leaf) => sameValue(leaf.value, value))
    );
  }

  get #changes(): Exchange[] {
    return this.earlier.filter((each) => !each.isRefused && isChanging(this.learned.roleOf(each)));
  }

  #shares(other: Exchange): boolean {
    const { namesIn } = this.learned.flows;
    return [...namesIn(this.exchange)].some((name) => namesIn(other).has(name));
  }
}
