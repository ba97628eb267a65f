// The original clients' recorded bytes, sent to a kit that listens.
import { connect } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, it } from 'vitest';
import { type Conversation, captured } from '../captures.js';
import { ClientSocket } from './harness/socket.js';
import { type Judged, judge } from './judge.js';

/** By a part of `about`: the conversations in which a script sent bad input on purpose, and what that breaks. */
const BAD_ON_PURPOSE: [string, string[]][] = [
  ['unknown operation', ['COM-CLIENT-REQUEST']],
  ['wrong argument type', ['COM-CLIENT-REQUEST']],
  ['no operation', ['COM-CLIENT-REQUEST']],
  ['missing argument', ['COM-CLIENT-REQUEST']],
  ['operation 1.5', ['COM-CLIENT-REQUEST']],
  ['malformed JSON', ['COM-CLIENT-FRAME']],
  ['negative length', ['COM-CLIENT-FRAME']],
  ['error replies', ['COM-CLIENT-FRAME', 'COM-CLIENT-REQUEST']],
  ['wrongly typed', ['COM-CLIENT-REQUEST']],
  ['no register', ['COM-CLIENT-FRAME', 'RPR-CLIENT-REGISTER']],
];

/** Where the recorded server answered, the client waits for the kit's answer, or briefly if there is none. */
async function replay(port: number, { events }: Conversation): Promise<void> {
  const line = await ClientSocket.over(connect({ host: '127.0.0.1', port, noDelay: true }));
  let answered: Promise<unknown> | undefined;
  for (const { from, hex } of events) {
    if (from === 'server') await answered;
    else if (hex !== undefined) {
      answered = Promise.race([
        new Promise((resolve) => line.socket.once('data', resolve)),
        line.closed(),
        sleep(1000),
      ]);
      line.write(Buffer.from(hex, 'hex'));
    }
  }
  line.socket.end();
  await line.closed();
}

async function judgeCapture(id: string, conversation: Conversation): Promise<Judged> {
  const stop = new AbortController();
  return judge(id, undefined, {
    listen: '0',
    options: conversation.about.includes('encrypted') ? { key: 'key' } : {},
    signal: stop.signal,
    onListening: ({ port }) => void replay(port, conversation).finally(() => stop.abort()),
  });
}

describe.concurrent('the recorded client', () => {
  for (const id of ['hypotenuse', 'services', 'ideal', 'reaper']) {
    for (const conversation of captured(id)) {
      const [, breaks = []] = BAD_ON_PURPOSE.find(([part]) => conversation.about.includes(part)) ?? [];
      it(`of ${id} breaks ${breaks.join(' and ') || 'nothing'}: ${conversation.about}`, async ({ expect }) => {
        const { verdict, checks, summary } = await judgeCapture(id, conversation);
        expect(
          checks.flatMap(({ failure }) => failure?.requirement ?? []),
          summary,
        ).toEqual(breaks);
        expect(verdict, summary).toBe(breaks.length > 0 ? 'fail' : 'pass');
      });
    }
  }
});
