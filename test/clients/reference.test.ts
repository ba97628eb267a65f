import { describe, it } from 'vitest';
import { findProtocol } from '../../kit/project/find.js';
import { withDefaults } from '../../kit/spec/options.js';
import type { Program } from './harness/program.js';
import { judge } from './judge.js';

const sides = (a: number, b: number) => ({ operation: 1, a, b });
const call = (number: number) => ({ client: 'ann', method: `m${number}`, parameters: ['x'], number });
const ask = (Name: string) => ({ Request: { Name } });
const job = { documentType: 0, twoSided: false, quality: 1, document: 'Hello' };

/** Rounds of requests that are sent together, the checks that they cannot exercise, and the options. */
const USES: [string, unknown[][], string[], Record<string, string>?][] = [
  ['hypotenuse', [[sides(3, 4), sides(5, 12)], [{ operation: 0 }]], []],
  [
    'services',
    [
      [
        { type: 'echo', data: 'café 😀' },
        { type: 'addmany', nums: ['1', '2'] },
      ],
      [{ type: 'storyboard', view: true }],
    ],
    [],
  ],
  [
    'ideal',
    [
      [{ command: 'kit.echo', data: 'one' }, { command: 'score' }],
      [{ command: 'kit.upload', files: [{ name: 'a.txt', content: 'hello' }] }],
      [{ command: 'kit.download', names: ['a.txt'] }],
    ],
    [],
  ],
  [
    'reaper',
    [[{ type: 'ping' }, { type: 'ping' }], [{ type: 'notice' }], [{ type: 'stop' }]],
    [],
    { identifier: 'game', key: 'secret' },
  ],
  ['jrr', [[call(1), call(2)], [call(3)]], []],
  ['sysinfo', [[ask('GetHostname'), ask('GetMemory')], [ask('GetRandomNumber')]], []],
  ['printer', [[job], [job]], ['stream/split']],
  ['line-echo', [['hello', 'café'], ['quit']], []],
];

function using(id: string, rounds: unknown[][], given: Record<string, string>): Program {
  return async ({ port, print }) => {
    const protocol = await findProtocol(id);
    const options = withDefaults(protocol.manifest, given);
    const ignore = (): void => undefined;
    const client = await protocol.referenceClient();
    const caller = await client.openCaller({
      host: '127.0.0.1',
      port,
      timeoutMs: 5000,
      options,
      onMessage: ignore,
      onClose: ignore,
    });
    try {
      for (const round of rounds) {
        for (const outcome of await Promise.all(round.map((request) => caller.call(request))))
          print(JSON.stringify(outcome) ?? 'sent');
      }
    } finally {
      await caller.close();
    }
  };
}

describe.concurrent('the reference client', () => {
  for (const [id, rounds, skipped, options = {}] of USES) {
    it(`of ${id} passes`, async ({ expect, signal }) => {
      const { verdict, idsWith, summary } = await judge(id, using(id, rounds, options), { options, signal });
      expect(verdict, summary).toBe('pass');
      expect(idsWith('skip'), summary).toEqual(skipped);
    });
  }
});
