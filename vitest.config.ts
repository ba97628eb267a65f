import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { BaseSequencer, type TestSpecification } from 'vitest/node';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

// These need more than Node, so `npm test` leaves them to their own commands.
const apart = ['interop', 'browser', 'package', 'examples'];

// `npm test` plays a sample of each table in these files. `npm run test:tables` plays every row, and so does `npm test`
// with WHOLE_TABLES=yes, which spares CI the samples.
const tables = [
  'test/servers/*.test.ts',
  'test/clients/table.test.ts',
  'test/cli/{record,repeat}.test.ts',
  'test/reference-load.test.ts',
  'kit/cli/init.test.ts',
];

/** Vitest begins with the largest files, but these small ones run longest, and would leave the other workers idle. */
const LONG = /servers\/(services|modbus|modbus-common|ideal)\.test|examples\/(memcached|memcached-bent|json-rpc)\.test/;

class LongFirst extends BaseSequencer {
  override async sort(files: TestSpecification[]): Promise<TestSpecification[]> {
    const isLong = ({ moduleId }: TestSpecification): number => Number(LONG.test(moduleId));
    return (await super.sort(files)).sort((left, right) => isLong(right) - isLong(left));
  }
}

export default defineConfig({
  resolve: {
    alias: [
      { find: /^tcp-conformance$/, replacement: source('kit/index.ts') },
      { find: /^tcp-conformance\/reference$/, replacement: source('reference-impl/runtime/index.ts') },
      { find: /^tcp-conformance\/reference\/(.+)$/, replacement: source('reference-impl/$1/index.ts') },
    ],
  },
  test: {
    // Most tests wait for a socket or a child process, so there are more workers than cores.
    maxWorkers: 2 * availableParallelism(),
    sequence: { sequencer: LongFirst },
    // A worker that holds several runs and their servers makes much garbage, and spends a tenth less with room for it.
    execArgv: ['--min-semi-space-size=64'],
    // Certificates from here take longer to load than Node itself, in each of the many processes that the tests start.
    env: { NODE_EXTRA_CA_CERTS: '' },
    restoreMocks: true,
    unstubEnvs: true,
    testTimeout: 120_000,
    hookTimeout: 300_000,
    server: { deps: { external: [/\/dist\//] } },
    projects: [
      {
        extends: true,
        test: {
          name: 'unit',
          // Files share a worker and its modules. Loading the kit anew for each took longer than most of them run.
          isolate: false,
          include: ['{kit,spec,suites,reference-impl,test}/**/*.test.ts'],
          exclude: apart.map((name) => `test/${name}/**`),
          provide: { wholeTables: process.env.WHOLE_TABLES === 'yes' },
        },
      },
      { extends: true, test: { name: 'tables', include: tables, provide: { wholeTables: true } } },
      ...apart.map((name) => ({
        extends: true as const,
        // Each of these tests runs whole programs. More at once would end no sooner, and would meet the kit's timeouts.
        test: { name, include: [`test/${name}/**/*.test.ts`], maxConcurrency: 2 },
      })),
    ],
  },
});
