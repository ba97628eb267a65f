import { allPushes } from '../../spec/messages.js';
import { simplestValue } from '../../values/index.js';
import type { PreparedProtocol } from '../types.js';
import type { Behaviour, ClientCheck, Turn } from './check.js';

/** Whether a server may send the message unasked here. Only a push of other states is ruled out. */
export function mayPush(protocol: PreparedProtocol, message: unknown): boolean {
  return (
    protocol.kindOf(message) === 'push' || !allPushes(protocol.manifest).some((name) => protocol.fits(name, message))
  );
}

function pushesOf(prepared: PreparedProtocol): readonly unknown[] {
  const { pushes, protocol, suite } = prepared;
  if (prepared.machine && pushes.length === 0) return [];
  return prepared.once(
    'client pushes',
    () =>
      suite.client?.pushes?.filter((push) => mayPush(prepared, push)) ??
      pushes.map((name) => simplestValue({ schemas: protocol.schemas, name })),
  );
}

function pushing(prepared: PreparedProtocol): Pick<Behaviour, 'before' | 'after'> {
  const opening = prepared.suite.client?.opening;
  const pushIn = (state: string | undefined, { index }: Turn): unknown[] => {
    const pushes = pushesOf(prepared.in(state));
    return pushes.length === 0 ? [] : [pushes[index % pushes.length]];
  };
  const isOpening = ({ request, operation }: Turn): boolean =>
    opening === undefined ? request === undefined : operation === opening;
  const beginsPushes = ({ state, nextState }: Turn): boolean =>
    state !== nextState && prepared.in(state).pushes.length === 0;
  return {
    before: (turn) => (turn.request === undefined || isOpening(turn) ? [] : pushIn(turn.state, turn)),
    after: (turn) => (isOpening(turn) || beginsPushes(turn) ? pushIn(turn.nextState, turn) : []),
  };
}

/** The ways in which a server is free to deliver its messages. */
export function streamChecks(prepared: PreparedProtocol): ClientCheck[] {
  const unread = 'Nothing shows that the client read the push.';
  const joinedPush: ClientCheck = {
    id: 'stream/joined-push',
    requirement: 'COM-CLIENT-JOINED',
    unexercised: unread,
    assumes: ['COM-CLIENT-PUSH'],
    behaviour: { input: 'a push and a reply in one write', before: pushing(prepared).before, delivery: 'joined' },
  };
  return [
    {
      id: 'stream/split',
      requirement: 'COM-CLIENT-SPLIT',
      unexercised: 'Nothing shows that the client read a message of more than one byte.',
      behaviour: { input: 'messages in parts, with pauses between them', delivery: 'split' },
    },
    {
      id: 'stream/joined',
      requirement: 'COM-CLIENT-JOINED',
      unexercised: 'The client never waited for two messages at once.',
      behaviour: { input: 'several messages in one write', delivery: 'joined' },
    },
    {
      id: 'ids/order',
      requirement: 'COM-CLIENT-ID-ORDER',
      unexercised: 'The client never waited for two replies at once.',
      assumes: ['COM-CLIENT-ID-UNIQUE'],
      behaviour: { input: 'replies in the reverse order of their requests', delivery: 'reversed' },
    },
    {
      id: 'pushes/before-reply',
      requirement: 'COM-CLIENT-PUSH',
      unexercised: unread,
      behaviour: { input: 'a push at the start, and one before each reply', ...pushing(prepared) },
    },
    ...(prepared.binds('COM-CLIENT-PUSH') ? [joinedPush] : []),
  ];
}
