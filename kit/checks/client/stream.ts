import { simplestValue } from '../../values/index.js';
import type { PreparedProtocol } from '../types.js';
import type { Behaviour, ClientCheck, Turn } from './check.js';

function pushing(prepared: PreparedProtocol): Pick<Behaviour, 'before' | 'after'> {
  const { manifest, protocol, suite } = prepared;
  const opening = suite.client?.opening;
  const examples = (): unknown[] =>
    (manifest.pushes ?? []).map((name) => simplestValue({ schemas: protocol.schemas, name }));
  const pushAt = ({ index }: Turn): unknown[] => {
    const pushes = suite.client?.pushes ?? prepared.once('client pushes', examples);
    return pushes.length === 0 ? [] : [pushes[index % pushes.length]];
  };
  const isOpening = ({ request, operation }: Turn): boolean =>
    opening === undefined ? request === undefined : operation === opening;
  return {
    before: (turn) => (turn.request === undefined || isOpening(turn) ? [] : pushAt(turn)),
    after: (turn) => (isOpening(turn) ? pushAt(turn) : []),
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
