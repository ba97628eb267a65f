import { isObject, showBytes, showValue } from '../../base/index.js';
import type { Answer, Behaviour, Breach, ClientCheck, ClientEvent, Watcher } from '../../checks/client/check.js';
import type { ClientSuite } from '../../checks/client/suite.js';
import type { Suite } from '../../checks/types.js';
import { OwnCode } from './own-code.js';

const ANSWER: Readonly<Record<keyof Answer, (member: unknown) => boolean>> = {
  send: Array.isArray,
  afterMs: Number.isFinite,
  close: (member) => typeof member === 'boolean',
  broadcast: () => true,
};

/**
 * The suite, with its code made safe to call. A project is loaded without a type check, and what its code gets wrong
 * would otherwise be held against the client, or turn a check off.
 */
export function guardedSuite(suite: Suite, limitMs: number): Suite {
  const { model, client } = suite;
  const code = new OwnCode("The suite's model", limitMs);
  return {
    ...suite,
    ...(model && { model: (request, context) => code.call(() => model(request, context)) ?? context.declared }),
    ...(client && { client: guardedClient(client, limitMs) }),
  };
}

function guardedClient(client: ClientSuite, limitMs: number): ClientSuite {
  const [isFree, server] = ['isFree', 'server'].map((name) => new OwnCode(`The suite's "client.${name}"`, limitMs)) as [
    OwnCode,
    OwnCode,
  ];
  return {
    ...client,
    checks: (client.checks ?? []).map((check) => guardedCheck(check, limitMs)),
    isFree: (request) => Boolean(isFree.call(() => client.isFree?.(request))),
    ...(client.server && {
      server(options) {
        const answerer = functionFrom(server, () => client.server?.(options));
        return (request, context) => answerFrom(server, () => answerer(request, context));
      },
    }),
  };
}

function guardedCheck(check: ClientCheck, limitMs: number): ClientCheck {
  const code = new OwnCode(`The watcher of ${check.id}`, limitMs);
  const watch = (): Watcher => {
    const watcher = functionFrom(code, () => check.watch?.());
    return (event) => sightingFrom(code, event, () => watcher(event));
  };
  const behaviour = check.behaviour && guardedBehaviour(check.behaviour, check.id, limitMs);
  return { ...check, ...(check.watch && { watch }), ...(behaviour && { behaviour }) };
}

function guardedBehaviour(behaviour: Behaviour, id: string, limitMs: number): Behaviour {
  const code = new OwnCode(`The behaviour of ${id}`, limitMs);
  function messages(act: () => readonly unknown[] | undefined): readonly unknown[] {
    const list = code.call(act) ?? [];
    if (Array.isArray(list)) return list;
    throw code.mistake(`returned ${showValue(list)}, which is no list of messages`);
  }
  function text(act: () => string | undefined): string | undefined {
    const spelled = code.call(act);
    if (spelled === undefined || typeof spelled === 'string') return spelled;
    throw code.mistake(`spelled a reply as ${showValue(spelled)}, which is no string`);
  }
  return {
    ...behaviour,
    ...(behaviour.before && { before: (turn) => messages(() => behaviour.before?.(turn)) }),
    ...(behaviour.after && { after: (turn) => messages(() => behaviour.after?.(turn)) }),
    ...(behaviour.spell && { spell: (turn) => text(() => behaviour.spell?.(turn)) }),
    ...(behaviour.instead && { instead: (turn) => answerFrom(code, () => behaviour.instead?.(turn)) }),
  };
}

function functionFrom<Made>(code: OwnCode, make: () => Made | undefined): Made {
  const made = code.call(make);
  if (typeof made === 'function') return made;
  throw code.mistake(`has to return a function, and returned ${showValue(made)}`);
}

function answerFrom(code: OwnCode, act: () => Answer | undefined): Answer | undefined {
  const answer = code.call(act);
  if (!answer) return undefined;
  const fits = ([name, member]: [string, unknown]): boolean =>
    Object.hasOwn(ANSWER, name) && (member === undefined || ANSWER[name as keyof Answer](member));
  if (isObject(answer) && Object.entries(answer).every(fits)) return answer;
  throw code.mistake(`returned ${showValue(answer)}. An answer is { send: [message], afterMs, close, broadcast }`);
}

/** As in fast-check, `false` fails and `true` passes. */
function sightingFrom(code: OwnCode, event: ClientEvent, act: () => unknown): ReturnType<Watcher> {
  const seen = code.call(act) ?? undefined;
  if (seen === undefined || seen === 'met') return seen;
  if (seen === true) return 'met';
  if (seen === false) return { input: inputOf(event), expected: 'that the watcher holds', actual: 'it returned false' };
  if (isBreach(seen)) return seen;
  throw code.mistake(
    `returned ${showValue(seen)}. It may return "met", a boolean, { input, expected, actual } or nothing`,
  );
}

function isBreach(seen: unknown): seen is Breach {
  return isObject(seen) && [seen.input, seen.expected, seen.actual].every((text) => typeof text === 'string');
}

function inputOf(event: ClientEvent): string {
  if (event.kind === 'end') return 'the end of the connection';
  return event.kind === 'unreadable' ? showBytes(event.bytes) : showValue(event.value);
}
