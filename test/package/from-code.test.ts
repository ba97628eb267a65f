import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { beforeAll, expect, test } from 'vitest';
import { BROKEN, deadAddress, FINDS_IT, serve } from '../cli/command.js';
import { blocksOf, filesOf, promisedOutput } from '../manual.js';
import { writeFiles } from '../scratch-project.js';
import { shellQuote } from '../servers/command.js';
import { must, ROOT, serverSource, shell, useConsumer } from './consumer.js';

const folder = useConsumer('tarball', ['vitest', '@types/node']);
const TSC = shellQuote(join(ROOT, 'node_modules/typescript/bin/tsc'));
const testFiles = filesOf('api.md', 'ts');
const programs = blocksOf('api.md', 'ts').filter((text) => !Object.values(testFiles).includes(text));

beforeAll(() => writeFiles(folder, { 'server.js': serverSource(), ...testFiles }));

const libraries = readdirSync(join(ROOT, 'reference-impl')).filter((name) => name !== 'runtime');
const EXPORTS = ['', '/reference', ...libraries.map((id) => `/reference/${id}`)].map(
  (path) => `tcp-conformance${path}`,
);
const IMPORTS = EXPORTS.map((name, at) => `export * as part${at} from '${name}';\n`).join('');

/** Were a type lost on its way into the package, it would be `any`, and these would be no errors. */
const MISTAKES = `
import { runSuite } from 'tcp-conformance';
import { connect } from 'tcp-conformance/reference/hypotenuse';
import { describeConformance } from 'tcp-conformance/vitest';
// @ts-expect-error
(await runSuite({})).verdict === 'passed';
// @ts-expect-error
(await connect()).hypotenuse(3);
// @ts-expect-error
describeConformance({ target: 8888 });
`;

test.each(['nodenext', 'preserve'])('every export and example has sound types with module %s', async (module) => {
  const sources = [IMPORTS, MISTAKES, ...blocksOf('api.md', 'ts'), ...blocksOf('libraries.md', 'ts')];
  writeFiles(join(folder, 'typed'), {
    ...Object.fromEntries(sources.map((text, at) => [`${at}.mts`, text])),
    'tsconfig.json': {
      compilerOptions: { module, target: 'esnext', types: ['node'], strict: true, skipLibCheck: false, noEmit: true },
    },
  });
  expect(await shell(`node ${TSC} -p typed`, folder)).toEqual({ code: 0, stdout: '', stderr: '' });
});

test('the package holds just the declarations that the compiler reads for its exports', async () => {
  writeFiles(join(folder, 'reach'), {
    'all.mts': `${IMPORTS}export * from 'tcp-conformance/vitest';\n`,
    'tsconfig.json': { compilerOptions: { module: 'nodenext', types: [] } },
  });
  const types = join(folder, 'node_modules/tcp-conformance/dist/types');
  const read = (await must(`node ${TSC} -p reach --listFilesOnly`, folder)).split('\n');
  const shipped = readdirSync(types, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map(({ parentPath, name }) => join(parentPath, name));
  expect(shipped).toContain(join(types, 'kit/index.d.ts'));
  expect(shipped.sort()).toEqual(read.filter((path) => path.startsWith(types)).sort());
});

test.each([IMPORTS, ...programs])('program %# runs', async (text) => {
  writeFiles(folder, { 'main.mjs': transformSync(text, { loader: 'ts' }).code });
  expect(await shell('node main.mjs', folder)).toEqual({ code: 0, stdout: promisedOutput(text), stderr: '' });
});

/** Runs a test file with the consumer's vitest. Gives each test's status by its title. */
async function vitest(file: string) {
  const { code } = await shell(`npx vitest run --reporter json --outputFile vitest.json ./${file}`, folder);
  const [{ assertionResults }] = JSON.parse(readFileSync(join(folder, 'vitest.json'), 'utf8')).testResults;
  const statuses = Object.fromEntries(assertionResults.map(({ title, status }) => [title, status]));
  return { code, statuses, messages: assertionResults.flatMap(({ failureMessages }) => failureMessages).join('\n') };
}

function vitestWith(options: object) {
  const all = { protocol: 'hypotenuse', only: [FINDS_IT, 'sides/result'], runs: 3, ...options };
  const text = `import { describeConformance } from 'tcp-conformance/vitest';\ndescribeConformance(${JSON.stringify(all)});`;
  writeFiles(folder, { 'own.test.js': text });
  return vitest('own.test.js');
}

test.each(Object.keys(testFiles))("the manual's %s passes", async (file) => {
  expect(await vitest(file)).toMatchObject({ code: 0, statuses: { 'sides/result': 'passed', verdict: 'passed' } });
});

test('in vitest a broken check fails its test with the finding, unless it is known', async () => {
  const target = await serve(BROKEN);
  expect(await vitestWith({ target })).toMatchObject({
    code: 1,
    statuses: { [FINDS_IT]: 'failed', 'sides/result': 'passed' },
    messages: expect.stringMatching(/HYP-ERR-MISSING.*npx conformance/s),
  });
  writeFiles(folder, { 'known.json': { formatVersion: 1, known: [{ check: FINDS_IT, protocol: 'hypotenuse' }] } });
  const baseline = 'known.json';
  expect(await vitestWith({ target, baseline })).toMatchObject({ code: 0, statuses: { [FINDS_IT]: 'skipped' } });
  const stale = await vitestWith({ target: await serve('correct'), baseline });
  expect(stale).toMatchObject({ code: 1, statuses: { verdict: 'failed' } });
});

test('in vitest a dead server passes no test', async () => {
  const { code, statuses } = await vitestWith({ target: await deadAddress() });
  expect(code).toBe(1);
  expect(Object.values(statuses)).not.toContain('passed');
  expect(await must('npx vitest run ./own.test.js 2>&1 || true', folder)).toContain('Is the server running');
});
