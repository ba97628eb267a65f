import { type ClientCheck, matches, showValue, type Turn, type Watcher } from 'tcp-conformance';
import type { VoidingRequest } from '../../generated/reaper/types.js';

export const NOTICE: VoidingRequest = { type: 'kit.notice', data: { text: 'hi' } };

/** A client that leaves sooner after a ping may not have got round to it. */
const TIME_TO_ANSWER_MS = 200;

const membersOf = (message: unknown): { type?: unknown; id?: unknown; data?: { id?: unknown } } => Object(message);

const isLater = ({ request, operation }: Turn): boolean => request !== undefined && operation !== 'register';

function registersFirst(): Watcher {
  let isFirst = true;
  return (event) => {
    if (event.kind === 'sent' || event.kind === 'end' || !isFirst) return undefined;
    isFirst = false;
    if (event.kind === 'unreadable') return undefined;
    const { type } = membersOf(event.value);
    if (type === 'register') return 'met';
    if (typeof type !== 'string') return undefined;
    return { input: showValue(event.value), expected: 'register first', actual: `${showValue(type)} first` };
  };
}

function answersPings(): Watcher {
  const waiting = new Set<unknown>();
  let first: { ping: unknown; at: number } | undefined;
  // `passed`: a response went out behind the ping. `read`: the client went on after that response.
  let state: 'asked' | 'passed' | 'read' | 'answered' = 'asked';
  let stopping = false;
  return (event) => {
    if (event.kind === 'unreadable') return undefined;
    if (event.kind === 'end') {
      const couldAnswer = state === 'read' || (state !== 'answered' && event.how !== 'reset');
      if (!first || !couldAnswer || performance.now() - first.at < TIME_TO_ANSWER_MS) return undefined;
      return { input: showValue(first.ping), expected: 'a response to the ping', actual: 'none', doubtful: true };
    }
    const { type, id, data } = membersOf(event.value);
    if (event.kind === 'sent') {
      if (type === 'ping') waiting.add(id);
      if (type === 'ping' && !stopping) first ??= { ping: event.value, at: performance.now() };
      if (type === 'response' && first && state === 'asked') state = 'passed';
      return undefined;
    }
    stopping ||= type === 'stop';
    if (state === 'passed') state = 'read';
    if (type !== 'response' || waiting.size === 0) return undefined;
    const pinged = waiting.has(data?.id) ? data?.id : [...waiting][0];
    const pong = { id: pinged, status: 200, pong: true };
    waiting.delete(pinged);
    state = 'answered';
    if (matches(pong, data)) return 'met';
    const [input, expected] = [
      { type: 'ping', id: pinged },
      { type, data: pong },
    ].map(showValue) as [string, string];
    return { input, expected, actual: showValue(event.value) };
  };
}

function ignoresVoiding(): Watcher {
  let voiding: unknown;
  let promised = 0;
  return (event) => {
    if (event.kind === 'unreadable' || event.kind === 'end') return undefined;
    const { type, id } = membersOf(event.value);
    if (event.kind === 'sent') {
      if (id !== undefined) promised++;
      else if (type !== 'response') voiding = event.value;
      return undefined;
    }
    if (type !== 'response' || promised-- > 0) return undefined;
    promised = 0;
    if (voiding === undefined) return undefined;
    return { input: showValue(voiding), expected: 'no response', actual: showValue(event.value) };
  };
}

export const checks: ClientCheck[] = [
  {
    id: 'sent/register',
    requirement: 'RPR-CLIENT-REGISTER',
    unexercised: 'The client sent no request.',
    watch: registersFirst,
  },
  {
    id: 'requests/voiding',
    requirement: 'RPR-CLIENT-VOID',
    unexercised: 'Nothing shows that the client read the voiding request.',
    assumes: ['COM-CLIENT-PUSH'],
    watch: ignoresVoiding,
    behaviour: {
      input: 'a voiding request after register, and one before each response',
      before: (turn) => (isLater(turn) ? [NOTICE] : []),
      after: ({ operation }) => (operation === 'register' ? [NOTICE] : []),
      watchedOnly: true,
    },
  },
  {
    id: 'requests/ping',
    requirement: 'RPR-CLIENT-PING',
    unexercised: 'The client left before it could answer a ping.',
    watch: answersPings,
    behaviour: {
      input: 'a ping after register, and one before each response',
      // Both sides count from 0, so the ping tends to have the id of the request that is waiting.
      before: (turn) => (isLater(turn) ? [{ type: 'ping', id: turn.index }] : []),
      after: ({ operation, index }) => (operation === 'register' ? [{ type: 'ping', id: index }] : []),
      pauseMs: TIME_TO_ANSWER_MS + 50,
      needsMet: true,
    },
  },
];
