import {
  catching,
  isObject,
  showValue,
  typeOf,
  UsageError,
  valueAt,
  withBigInts,
  withDigitsFrom,
  withValueAt,
} from '../../../base/index.js';
import type { Answer } from '../../../checks/client/check.js';
import type { AnswerContext, Answerer } from '../../../checks/client/suite.js';
import { CLOSED, IGNORED, type Rule } from '../../../checks/rule.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import { idsOfOperation } from '../../../spec/messages.js';
import { matches, type Scope } from '../../../spec/pattern/index.js';
import { concrete, firstFitting } from './concrete.js';
import { type Exchange, exampleOf, givenVariables } from './exchanges.js';
import { Recorded, transposed } from './recorded.js';

/** A request, and the protocol as it holds where the request came. */
interface Asked {
  readonly protocol: PreparedProtocol;
  readonly request: unknown;
  readonly operation: string | undefined;
}

/** What a correct server answers, for one run of a client: from the suite's hook, or else from model and transcripts. */
export class Answers {
  readonly #hook: Answerer | undefined;
  readonly #recorded: Recorded;

  constructor(readonly prepared: PreparedProtocol) {
    this.#hook = prepared.suite.client?.server?.(prepared.options);
    this.#recorded = new Recorded(prepared);
  }

  get greeting(): unknown {
    return exampleOf(this.prepared, this.prepared.manifest.greeting?.schema);
  }

  to(request: unknown, context: AnswerContext): Answer {
    return withDigitsFrom(request, this.#answer(request, context));
  }

  /** The protocol's error, for a request that is sound but that the kit cannot serve. Undefined if it has none. */
  refusalOf(request: unknown, { operation, state }: AnswerContext): Answer | undefined {
    const protocol = this.prepared.in(state);
    const error = this.#echoing(protocol.manifest.error, { protocol, request, operation });
    const { replies = [] } = protocol.declared.refusalOf(operation ?? '', request) ?? {};
    const reply = firstFitting(replies, error, protocol.scope(request, new Map())) ?? error;
    return reply === undefined ? undefined : { send: [withDigitsFrom(request, reply)] };
  }

  #answer(request: unknown, context: AnswerContext): Answer {
    const { operation, fault, state } = context;
    const protocol = this.prepared.in(state);
    // A hook says how a request is served, which one in a wrong state must not be.
    const isMisplaced = !fault && !protocol.allows(operation ?? '');
    const own = isMisplaced ? undefined : this.#hook?.(request, context);
    if (own) return own;
    const { manifest } = protocol;
    const spec = fault || isMisplaced ? undefined : manifest.operations[operation ?? ''];
    const asked = { protocol, request, operation };
    const scope = protocol.scope(request, this.#recorded.variables);
    const base = this.#echoing(spec ? spec.reply : manifest.error, asked);
    const exchange = this.#recorded.find(protocol, request, operation);
    const replayed = exchange && this.#replay(exchange, base, scope, asked);
    // Where there are states, a transcript's refusal has a cause that this client did not give, such as a bad password.
    const isUsable = replayed && !(spec && protocol.machine && !isServed(asked, replayed[0]));
    const [recorded, ...more] = isUsable ? replayed : spec ? this.#alike(base, scope, asked) : [];
    const rules = protocol.rules(request, fault);
    // A transcript may show a refusal, which the rule for a request that succeeds would undo.
    const isRefusal = spec && recorded !== undefined && protocol.isError(recorded);
    const reply = isRefusal ? recorded : this.#meeting(rules, recorded ?? base, scope);
    const send = typeof reply === 'symbol' ? [] : [reply, ...more];
    const farewell = spec?.closes && more.length === 0 ? exampleOf(protocol, manifest.farewell) : undefined;
    return {
      // A farewell that is an error belongs to a server in trouble, and not behind a request that it has served.
      send: farewell === undefined || protocol.isError(farewell) ? send : [...send, farewell],
      close: reply === CLOSED || spec?.closes === true || (!spec && exchange?.closes === true),
    };
  }

  #replay({ replies }: Exchange, base: unknown, scope: Scope, asked: Asked): unknown[] {
    return replies.map((pattern, at) => {
      const reply = concrete(pattern, at === 0 ? base : undefined, scope);
      // Matching keeps what the pattern captures, for the requests that follow.
      matches(pattern, reply, scope);
      return withId(reply, asked);
    });
  }

  /** How a transcript answers another request of the operation, with this one's values where that one's came back. */
  #alike(base: unknown, scope: Scope, asked: Asked): unknown[] {
    const { protocol, request, operation = '' } = asked;
    for (const exchange of this.#recorded.allOf(protocol, operation)) {
      // An exchange from the middle of a transcript may use a value that nothing has captured.
      const trial = { ...scope, variables: new Map([...givenVariables(), ...(scope.variables ?? [])]) };
      const replayed = catching(UsageError, () => this.#replay(exchange, base, trial, asked)) ?? [];
      const replies = replayed.map((reply) => withId(transposed(reply, exchange.request, request), asked));
      if (replies.length === 0 || protocol.isError(replayed[0])) continue;
      if (!protocol.machine || isServed(asked, replies[0])) return replies;
    }
    return [];
  }

  /** A reply that meets all the rules, or else `IGNORED` or `CLOSED` where they allow it. */
  #meeting(rules: readonly Rule[], base: unknown, scope: Scope): unknown {
    const patternsOf = ({ allow }: Rule): unknown[] => allow.filter((each) => typeof each !== 'symbol');
    const binds = ({ when }: Rule, reply: unknown): boolean => when === undefined || matches(when, reply, scope);
    const allows = (rule: Rule, reply: unknown): boolean =>
      patternsOf(rule).some((each) => matches(each, reply, scope));
    let reply = base;
    // Twice, because a rule that replaces the whole reply undoes what the earlier ones have made of it.
    for (const rule of [...rules, ...rules.filter(({ when }) => when !== undefined)]) {
      const isOpen = reply === undefined && patternsOf(rule).every((each) => isObject(each) && each.$any);
      if (isOpen || !binds(rule, reply)) continue;
      // The first choice is tried first, so that an example which merely fits does not win over an exact answer.
      reply = firstFitting(patternsOf(rule), reply, scope) ?? reply;
    }
    if (reply !== undefined && rules.every((rule) => !binds(rule, reply) || allows(rule, reply))) return reply;
    const general = rules.filter(({ when }) => when === undefined);
    const silence = [IGNORED, CLOSED].find((how) => general.every(({ allow }) => allow.includes(how)));
    if (silence) return silence;
    throw new UsageError(
      `The kit can make no answer to ${showValue(scope.request)} that meets ${rules.map(({ requirement }) => requirement).join(' and ')}. Give one in a transcript, or in the suite's "client.server".`,
    );
  }

  /** The schema's example, with the request's own value wherever both have a member of one name and type. */
  #echoing(schema: string | undefined, asked: Asked): unknown {
    const { request } = asked;
    const example = exampleOf(this.prepared, schema);
    if (!isObject(example) || !isObject(request)) return example;
    let reply = withBigInts(example);
    for (const [key, member] of Object.entries(example)) {
      const isAlike =
        Object.hasOwn(request, key) && typeof request[key] === typeof member && typeOf(member) !== 'object';
      const echoed = { ...reply, [key]: request[key] };
      if (isAlike && this.prepared.fits(schema, echoed)) reply = echoed;
    }
    return withId(reply, asked);
  }
}

function isServed({ protocol, request, operation = '' }: Asked, reply: unknown): boolean {
  return reply !== undefined && protocol.isSuccess(operation, request, reply);
}

function withId(reply: unknown, { protocol, request, operation }: Asked): unknown {
  const ids = idsOfOperation(protocol.manifest, operation);
  const id = ids && valueAt(request, ids.request);
  const [place] = [ids?.reply ?? []].flat();
  return id === undefined || place === undefined || !isObject(reply) ? reply : withValueAt(reply, place, id);
}
