import { count, showValue, valueAt, writeJson } from '../../base/index.js';
import { hasReply, idSpecsOf, idsIn, idsOfOperation } from '../../spec/messages.js';
import type { PreparedProtocol } from '../types.js';
import type { ClientCheck, Watcher } from './check.js';

const frames =
  (prepared: PreparedProtocol): Watcher =>
  (event) => {
    if (event.kind === 'message') return 'met';
    if (event.kind === 'unreadable') {
      const expected = event.payload ? "a payload in the protocol's encoding" : 'a frame of the protocol';
      return { input: prepared.in(event.state).show('client', event.bytes), expected, actual: event.reason };
    }
    if (event.kind !== 'end' || event.unfinished.length === 0) return undefined;
    const then = event.how === 'silent' ? 'nothing more' : 'a close';
    return {
      input: prepared.in(event.state).show('client', event.unfinished),
      expected: 'a whole frame',
      actual: `${count(event.unfinished.length, 'byte')} of an unfinished frame, and then ${then}`,
    };
  };

function requests({ suite, protocol }: PreparedProtocol): Watcher {
  return (event) => {
    if (event.kind !== 'message') return undefined;
    if (event.complaint === undefined || suite.client?.isFree?.(event.value)) return 'met';
    return { input: showValue(event.value), expected: `a request of ${protocol.id}`, actual: event.complaint };
  };
}

function uniqueIds(prepared: PreparedProtocol): Watcher {
  const { manifest } = prepared;
  // Operations that have ids of their own count them apart.
  const spaces = new Map(idSpecsOf(manifest).map((ids) => [ids, new Map<string, string>()]));
  return (event) => {
    if (event.kind === 'sent' && !prepared.fits(manifest.interim, event.value)) {
      for (const [ids, waiting] of spaces) waiting.delete(writeJson(idsIn(ids, event.value)[0]));
    }
    if (event.kind !== 'message' || event.operation === undefined) return undefined;
    const ids = idsOfOperation(manifest, event.operation);
    const [id, waiting] = ids ? [valueAt(event.value, ids.request), spaces.get(ids)] : [];
    const isOwedReply =
      hasReply(prepared.operation(event.operation)) && prepared.in(event.state).allows(event.operation);
    if (id === undefined || !waiting || !isOwedReply) return undefined;
    const key = writeJson(id);
    const earlier = waiting.get(key);
    waiting.set(key, showValue(event.value));
    if (earlier === undefined) return waiting.size > 1 ? 'met' : undefined;
    return {
      input: `${earlier}\n${showValue(event.value)}`,
      expected: 'an id that no waiting request has',
      actual: `the id ${showValue(id)} again, before its reply had been sent`,
    };
  };
}

/** The checks of what a client sends. They watch every run. */
export function sentChecks(prepared: PreparedProtocol): ClientCheck[] {
  const unexercised = 'The client sent no whole message.';
  return [
    { id: 'sent/frames', requirement: 'COM-CLIENT-FRAME', unexercised, watch: () => frames(prepared) },
    { id: 'sent/requests', requirement: 'COM-CLIENT-REQUEST', unexercised, watch: () => requests(prepared) },
    {
      id: 'ids/unique',
      requirement: 'COM-CLIENT-ID-UNIQUE',
      unexercised: 'The client never had two requests waiting on one connection.',
      watch: () => uniqueIds(prepared),
    },
  ];
}
