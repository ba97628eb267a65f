import { describe, expect, onTestFinished, test } from 'vitest';
import { runSuite } from '../../kit/app/api.js';
import { failuresOf } from '../../kit/result/failures.js';
import type { RunResult } from '../../kit/result/result.js';
import { RESET, storeProject } from './project.js';
import { STORE_SERVER, startStore } from './server.mjs';

async function store(variant?: string) {
  const server = await startStore(variant);
  onTestFinished(server.stop);
  return server;
}

const failuresIn = ({ checks }: RunResult) => checks.flatMap(failuresOf);
const statusesIn = ({ oracle }: RunResult) =>
  Object.fromEntries(oracle?.operations.map(({ name, status }) => [name, status]) ?? []);
const OPTIONS = { only: ['oracle'], timeout: 5000 };

async function compare(variant: string, { oracle = 'usual', manifest = {}, ...options } = {}) {
  const [ours, theirs] = [await store(variant), await store(oracle)];
  const protocol = storeProject(manifest);
  const result = await runSuite({ protocol, target: ours.address, oracle: theirs.address, ...OPTIONS, ...options });
  const failures = failuresIn(result);
  const ops = failures.map(({ answers = [] }) => answers.map(({ request }) => JSON.parse(request).op).join(' '));
  return { result, failures, ops, protocol, notes: result.notes?.join('\n') ?? '', ours, theirs };
}

describe.each([
  ['servers that cannot be cleared', {}],
  ['a manifest with a reset', RESET],
])('with %s', (_, manifest) => {
  test('a server that is like the oracle passes, and the noise is named', async () => {
    const { result, notes } = await compare('usual', { manifest, only: [], runs: 30 });

    expect([result.verdict, failuresIn(result)]).toEqual(['pass', []]);
    const { clear, ...generated } = statusesIn(result);
    expect([clear, ...new Set(Object.values(generated))]).toEqual(['not-compared', 'same']);
    expect(notes).toContain('compared by type: /token of stamp.');
  });

  test.each([
    ['trims-values', 'put get'],
    ['never-overwrites', 'put put get'],
    ['only-pretends-to-remove', expect.stringMatching(/^put remove \w+$/)],
    ['caches-for-each-connection', expect.stringMatching(/^put get (put|remove) get$/)],
    ['counts-in-eight-bits', 'count'],
    ['has-single-precision', 'mean'],
    ['has-a-number-for-a-token', 'stamp'],
    ['has-another-kind', 'stamp'],
    ['is-wrong-now-and-then', 'split'],
  ])('%s fails on the fewest requests', async (variant, fewest) => {
    const { result, failures, ops } = await compare(variant, { manifest, skip: ['oracle/errors'] });

    expect(result.verdict).toBe('fail');
    expect(ops[0]).toEqual(fewest);
    expect(failures[0]?.requirement).toBe('COM-ORACLE');
    expect(failures[0]?.answers?.at(-1)?.oracle).not.toBe(failures[0]?.answers?.at(-1)?.target);
  });
});

describe('servers that the kit starts', () => {
  const command = (variant: string) => `"${process.execPath}" "${STORE_SERVER}" {port} ${variant}`;
  const started = (target: string, oracle: string, only: string) =>
    runSuite({
      protocol: storeProject(),
      start: command(target),
      oracleStart: command(oracle),
      ...OPTIONS,
      only: [only],
    });

  test('are started anew to confirm a difference', async () => {
    const [failure] = failuresIn(await started('counts-in-eight-bits', 'usual', 'oracle/operations/count'));

    expect(failure?.answers).toHaveLength(1);
    expect(failure?.note).toBeUndefined();
  });

  test('give no verdict when the oracle dies, and a failure when the target does', async () => {
    const without = await started('usual', 'dies-on-a-mean', 'oracle/operations/mean');
    expect(without.verdict).toBe('error');
    expect(without.message).toMatch(
      /no verdict without the oracle\. It stopped serving: its process exited with code 3.*"mean"/s,
    );

    const crashed = await started('dies-on-a-mean', 'usual', 'oracle/operations/mean');
    expect([crashed.verdict, failuresIn(crashed)[0]?.crashed]).toEqual(['fail', true]);
  });
});

describe('what is not held against a target', () => {
  test('the data of an oracle that earlier runs have used', async () => {
    const { protocol, theirs } = await compare('usual', { runs: 30 });
    const fresh = await store();
    const result = await runSuite({ protocol, target: fresh.address, oracle: theirs.address, ...OPTIONS, runs: 30 });

    expect([result.verdict, failuresIn(result)]).toEqual(['pass', []]);
  });

  test('a count of all that a server holds', async () => {
    const [ours, theirs] = [await store('tells-its-size'), await store('tells-its-size')];
    theirs.data.texts.set('older', 'text');
    const result = await runSuite({
      protocol: storeProject(),
      target: ours.address,
      oracle: theirs.address,
      ...OPTIONS,
      runs: 30,
    });

    expect([result.verdict, failuresIn(result)]).toEqual(['pass', []]);
    expect(result.notes?.join()).toContain('/size of ping');
  });

  test('a clock that counts whole seconds', async () => {
    const options = { oracle: 'tells-the-second', only: ['oracle/operations/stamp'] };
    const { result, notes } = await compare('tells-the-second-of-another-zone', options);

    expect(result.verdict).toBe('pass');
    expect(notes).toContain('/second of stamp');
  });

  test.each([
    ['has-other-words', { at: '/message', compare: 'type' }, 'oracle/errors/put'],
    ['sorts-words', { at: '/words', operations: ['split'], compare: 'unordered' }, 'oracle/operations/split'],
    ['has-single-precision', { at: '/mean', relativeTolerance: 1e-6 }, 'oracle/operations/mean'],
  ])('%s, once the manifest gives that leeway', async (variant, leeway, only) => {
    const verdictWith = async (manifest: object) => (await compare(variant, { manifest, only: [only] })).result.verdict;

    expect([await verdictWith({}), await verdictWith({ leeway: [leeway] })]).toEqual(['fail', 'pass']);
  });

  test('an operation that it says it does not offer, which is listed once', async () => {
    const { result } = await compare('lacks-mean', { runs: 30 });

    expect([result.verdict, failuresIn(result)]).toEqual(['pass', []]);
    expect(statusesIn(result)).toMatchObject({ mean: 'not-offered', split: 'same' });
  });

  test('an operation that the oracle does not offer', async () => {
    const { result } = await compare('usual', { oracle: 'lacks-mean', runs: 30 });

    expect(result.verdict).toBe('pass');
    expect(result.oracle?.operations.find(({ name }) => name === 'mean')).toMatchObject({
      status: 'not-compared',
      reason: 'The oracle does not offer it.',
    });
  });

  test('keeping to the spec where the oracle breaks it', async () => {
    const { result, notes } = await compare('usual', { oracle: 'refuses-empty-values', runs: 30 });

    expect([result.verdict, failuresIn(result)]).toEqual(['pass', []]);
    expect(notes).toMatch(/The oracle breaks STO-DONE: .*"value":"".* got .*Empty/);
  });
});

test('leeway for the wording leaves the rest of an error compared', async () => {
  const manifest = { leeway: [{ at: '/message', compare: 'type' }] };
  const { failures } = await compare('has-another-code', { manifest, only: ['oracle/errors/put'] });

  expect(failures[0]?.actual).toContain('it differs at /code');
});

test('odd payloads are left out where the manifest withholds malformed messages', async () => {
  const manifest = { faults: { malformed: [{ send: false }] } };
  const { result } = await compare('usual', { manifest, only: ['survival/*'], runs: 0 });

  expect([result.verdict, result.checks.map(({ id }) => id).includes('survival/odd-payloads')]).toEqual([
    'pass',
    false,
  ]);
});
