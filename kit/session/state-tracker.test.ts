import { describe, expect, test } from 'vitest';
import { boxProject, MANIFEST } from '../../test/sessions/project.js';
import { findProtocol } from '../project/find.js';
import { ConfiguredProtocol } from '../spec/configured-protocol.js';
import { PendingRequests } from './pairing.js';
import { StateTracker } from './state-tracker.js';

const [OK, REFUSED] = [{ type: 'ok' }, { type: 'error', code: 'no' }];

const configured = async (operations = {}) =>
  new ConfiguredProtocol(await findProtocol(boxProject({ operations: { ...MANIFEST.operations, ...operations } })), {});

async function tracking(initial: string, operations = {}) {
  const taken: string[] = [];
  const tracker = new StateTracker(await configured(operations), initial, ({ operation, to }) =>
    taken.push(`${operation} ${to}`),
  );
  /** Returns the way to answer it. */
  const send = (type: string, fault?) => {
    const tracked = { request: { type }, fault };
    tracker.sent(tracked, tracked);
    return (reply: object) => tracker.answered(tracked, tracked, reply);
  };
  return { tracker, send, taken };
}

describe('the state of a connection', () => {
  test('is in doubt until a request that may change it is answered', async () => {
    const { tracker, send, taken } = await tracking('open');
    const answer = send('watch');
    expect([tracker.isSure, tracker.state, tracker.settled]).toEqual([false, 'watching', 'open']);
    answer(OK);
    expect([tracker.isSure, tracker.state, taken]).toEqual([true, 'watching', ['watch watching']]);
  });

  test('stays at a refusal, and requests behind that are read in it', async () => {
    const { tracker, send, taken } = await tracking('open');
    const [first, second] = [send('watch'), send('compose')];
    first(REFUSED);
    expect(tracker.state).toBe('composing');
    second(OK);
    expect([tracker.isSure, tracker.state, taken]).toEqual([true, 'composing', ['compose composing']]);
  });

  test('follows a rule for a refusal', async () => {
    const to = [{ reply: { code: 'no' }, state: 'new' }, { state: 'watching' }];
    const { tracker, send } = await tracking('open', { watch: { ...MANIFEST.operations.watch, to } });
    send('watch')(REFUSED);
    expect([tracker.isSure, tracker.state]).toEqual([true, 'new']);
  });

  test('changes at once for a request without a reply, and old pushes may come until the next reply', async () => {
    const { tracker, send } = await tracking('watching', {
      unwatch: { ...MANIFEST.operations.unwatch, reply: undefined },
    });
    send('unwatch');
    expect([tracker.isSure, tracker.possible]).toEqual([true, ['open', 'watching']]);
    send('count')({ type: 'counted' });
    expect(tracker.possible).toEqual(['open']);
  });

  test.each([
    ['in a wrong state', 'new', undefined],
    ['with a fault', 'open', { kind: 'invalidValue', operation: 'compose' }],
  ])('stays in doubt once a request %s has been served, and counts as no transition', async (_, initial, fault) => {
    const { tracker, send, taken } = await tracking(initial);
    send('compose', fault)(OK);
    expect([tracker.isSure, tracker.state, taken]).toEqual([false, 'composing', []]);
  });
});

describe('pairing, where only some operations have ids', () => {
  const create = (tag: number) => ({ request: { type: 'create', name: 'a', token: 'b', tag } });

  test('takes a reply without an id for the oldest request without one', async () => {
    const pending = new PendingRequests(await configured());
    const entries = [create(1), { request: { type: 'count' } }, create(2), { request: { type: 'post', subject: 'a' } }];
    for (const entry of entries) pending.add(entry);
    const replies = [{ type: 'counted' }, { ...OK, tag: 2 }, OK, { ...OK, tag: 1 }];
    expect(replies.map((reply) => entries.indexOf(pending.take(reply)))).toEqual([1, 2, 3, 0]);
  });

  test('passes over a request that gets no reply', async () => {
    const pending = new PendingRequests(await configured());
    const end = { request: '.', state: 'composing' };
    for (const entry of [{ request: 'a line', state: 'composing' }, end]) pending.add(entry);
    expect([pending.take(OK), pending.all]).toEqual([end, []]);
  });
});
