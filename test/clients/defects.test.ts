import { describe, it } from 'vitest';
import type { CheckResult } from '../../kit/result/result.js';
import { prefixed } from '../servers/protocols/bytes.js';
import type { JsonObject } from '../servers/protocols/json.js';
import type { Program } from './harness/program.js';
import { Conversation, type Exchange, playing } from './harness/script.js';
import { judge } from './judge.js';
import { hypotenuse, services } from './scripts.js';

/** Sends the requests, and takes any reply. */
const sending = (...requests: unknown[]): Program =>
  playing({
    ...hypotenuse,
    exchanges: requests.map((request): Exchange => [request, {}]),
    encode: (request) => (Buffer.isBuffer(request) ? prefixed(4, request) : hypotenuse.encode(request)),
  });

const failuresOf = ({ failure, moreFailures = [] }: CheckResult) => (failure ? [failure, ...moreFailures] : []);
const namesOf = (check: CheckResult) =>
  failuresOf(check).map(({ defect, edges }) => [defect, edges?.map(({ id }) => id)]);

async function checkOf(id: string, program: Program, protocol = 'hypotenuse') {
  return (await judge(protocol, program, { only: [id] })).checks[0] as CheckResult;
}

describe.concurrent('one defect of a client hides no other', () => {
  const flawed = (side: number) =>
    sending(
      { operation: 1, a: `${side}`, b: 4 },
      { operation: 1, a: `${side}0`, b: side },
      { operation: 1, a: side },
      { operation: 1, a: `${side}`, b: null },
      { operation: 100 + side },
    );

  it('in what it sends, and each has a name that other values do not change', async ({ expect }) => {
    const [first, second] = await Promise.all([3, 77].map((side) => checkOf('sent/requests', flawed(side))));
    expect(failuresOf(first).map(({ actual }) => actual)).toEqual([
      '/a must be number, for the operation hypotenuse',
      '/b is missing, for the operation hypotenuse',
      '/a must be number, and /b must be number, for the operation hypotenuse',
      '/operation is 103, not 1 or 0',
    ]);
    expect(namesOf(second)).toEqual(namesOf(first));
  });

  it('in its payloads, which leave its requests unjudged', async ({ expect }) => {
    const payloads = ['{"a":', '{nope}', '"\xff"'].map((text) => Buffer.from(text, 'latin1'));
    const { checks } = await judge('hypotenuse', sending(...payloads, { operation: 1, a: 3, b: 4 }), {
      only: ['sent'],
    });
    expect(failuresOf(checks[0]).map(({ defect }) => defect?.split(':')[0])).toEqual(['not JSON', 'invalid UTF-8']);
    expect(checks[1]).toMatchObject({ status: 'pass', unjudged: expect.stringContaining('COM-CLIENT-FRAME') });
  });

  it('up to a number of them', async ({ expect }) => {
    const sides = [3, '3', undefined];
    const sums = ['num1', 'num2'].flatMap((name) =>
      ['x', 1, undefined].map((bad) => ({ type: 'add', num1: '1', num2: '1', [name]: bad })),
    );
    const others = sides.flatMap((name) => sides.map((story) => ({ type: 'storyboard', view: false, name, story })));
    const exchanges = [...sums, ...others].map((request): Exchange => [request, {}]);
    const check = await checkOf('sent/requests', playing({ ...services, exchanges }), 'services');
    expect([failuresOf(check).length, check.unjudged]).toEqual([10, expect.stringContaining('more than 10')]);
  });

  /** It knows no escapes in the replies of these types. */
  const misreading = (...types: string[]): Program =>
    playing({
      ...services,
      exchanges: [...services.exchanges, [{ type: 'echo', data: 'hi' }, { ok: true }]],
      parse(text) {
        const reply = JSON.parse(text) as JsonObject;
        return types.includes(String(reply.type)) ? JSON.parse(text.replaceAll('\\', '')) : reply;
      },
    });

  it('in the replies that it misreads, though it stops at the first', async ({ expect }) => {
    const [one, two] = await Promise.all(
      [misreading('add'), misreading('add', 'echo')].map((program) => checkOf('json/escapes', program, 'services')),
    );
    expect(two.failure).toMatchObject({ defect: one.failure?.defect, actual: one.failure?.actual });
    expect(two.failure?.edges).toMatchObject([one.failure?.edges?.[0], { input: 'the answer to echo' }]);
    expect(one.failure?.edges).toMatchObject([{ input: 'the answer to add' }]);
  });

  it('and a client that a refusal ends has nothing shown as judged', async ({ expect }) => {
    const exchanges: Exchange[] = [[{ operation: 1, a: '3', b: 4 }, { result: 5 }]];
    const { checks } = await judge('hypotenuse', playing({ ...hypotenuse, exchanges }));
    expect(checks.filter(({ unjudged }) => !unjudged)).toEqual([]);
  });
});

describe.concurrent('a client that tests nothing has no verdict', () => {
  it('when it connects only in its first run', async ({ expect }) => {
    let runs = 0;
    const once: Program = (system) => (runs++ === 0 ? playing(hypotenuse)(system) : Promise.reject('The lock is held'));
    const { verdict, message } = await judge('hypotenuse', once);
    expect([verdict, message]).toEqual([
      'error',
      expect.stringMatching(/not in the run for stream\/split.*lock is held/s),
    ]);
  });

  it('but a run that it misses now and then is made up for', async ({ expect }) => {
    let runs = 0;
    const flaky: Program = (system) => (runs++ % 2 === 0 ? playing(hypotenuse)(system) : Promise.reject('No port'));
    expect((await checkOf('stream/split', flaky)).status).toBe('pass');
  });

  it('when it connects again and again, and never sends', async ({ expect, signal }) => {
    const restless: Program = async (system) => {
      for (let last = await Conversation.open(hypotenuse, system); ; await system.sleep(10)) {
        const next = await Conversation.open(hypotenuse, system);
        last.connection.socket.destroy();
        last = next;
      }
    };
    const { verdict, message } = await judge('hypotenuse', restless, { timeout: 100, startTimeout: 100, signal });
    expect([verdict, message]).toEqual(['error', expect.stringContaining('sent nothing')]);
  });
});
