// Follows docs/tutorial.md block by block, as a reader would.
import { once } from 'node:events';
import { chmodSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { quote } from '../kit/base/shell.js';
import { MATCHER_NAMES } from '../kit/spec/pattern/match.js';
import { freePort } from '../kit/transport/listener.js';
import manifestSchema from '../schemas/kit/manifest.json' with { type: 'json' };
import transcriptSchema from '../schemas/kit/transcript.json' with { type: 'json' };
import { type Ended, judged, launch } from './cli/command.js';
import { filesOf, pageOf } from './manual.js';
import { scratchFolder, writeFiles } from './scratch-project.js';
import { CONFORMANCE } from './servers/command.js';

class Reader {
  cwd = scratchFolder();
  /** Of the last command. */
  output = '';
  #background: Promise<Ended> | undefined;
  readonly #env: NodeJS.ProcessEnv;

  constructor() {
    const bin = scratchFolder({
      conformance: `#!/bin/sh\nexec ${quote(process.execPath)} ${quote(CONFORMANCE)} "$@"\n`,
    });
    chmodSync(join(bin, 'conformance'), 0o755);
    this.#env = { PATH: bin + delimiter + process.env.PATH };
  }

  async type(line: string): Promise<void> {
    if (line.startsWith('cd ')) this.cwd = join(this.cwd, line.slice(3));
    else if (line.endsWith(' &')) {
      const child = this.#start(line.slice(0, -2));
      this.#background = child.ended;
      expect(await Promise.race([once(child.stdout as NodeJS.EventEmitter, 'data'), child.ended])).toEqual([
        expect.stringContaining('listening'),
      ]);
    } else {
      const ended = await (line === 'wait $!' ? this.#background : this.#start(line).ended);
      this.output = `${ended?.stdout}${ended?.stderr}`;
      expect(ended?.code, `${line}\n${this.output}`).toBe(Number(/# exits (\d)/.exec(line)?.[1] ?? 0));
    }
  }

  patch(diff: string): void {
    const [header = '', ...lines] = diff.trimEnd().split('\n');
    const side = (without: string) =>
      lines.flatMap((line) => (line[0] === without ? [] : `${line.slice(1)}\n`)).join('');
    const name = header.slice('--- '.length);
    const text = readFileSync(join(this.cwd, name), 'utf8');
    expect(text).toContain(side('+'));
    writeFiles(this.cwd, { [name]: text.replace(side('+'), () => side('-')) });
  }

  #start(command: string) {
    return launch('sh', ['-c', `exec ${command}`], { cwd: this.cwd, env: this.#env });
  }
}

test.skipIf(process.platform === 'win32')('the tutorial works as it is written', { timeout: 300_000 }, async () => {
  const [server, proxy] = [await freePort(), await freePort()];
  const page = pageOf('tutorial.md').replace(/\b700[01]\b/g, (port) => String(port === '7000' ? server : proxy));
  const reader = new Reader();
  for (const [, language, text = ''] of page.matchAll(/^```(\w+)\n(.*?)^```/gms)) {
    const lines = text.trimEnd().split('\n');
    if (language === 'sh') for (const line of lines) await reader.type(line);
    else if (language === 'text') expect(reader.output.split('\n')).toEqual(expect.arrayContaining(lines));
    else if (language === 'diff') reader.patch(text);
    else writeFiles(reader.cwd, { [String(lines[0]?.slice('// '.length))]: text });
  }
  const { cwd } = reader;
  expect(existsSync(join(cwd, 'site', 'index.html'))).toBe(true);

  // The suite of protocols.md passes too, and finds a wrong total that the data alone would not.
  writeFiles(cwd, filesOf('protocols.md', 'ts'));
  const flags = ['--protocol', '.', '--only', 'SHO-QUOTE', '--start', 'node ../server.mjs {port}'];
  expect((await judged(flags, { cwd })).code).toBe(0);
  const source = readFileSync(join(cwd, '../server.mjs'), 'utf8');
  writeFiles(cwd, { '../server.mjs': source.replace('250 * count', '(250 * count) % 65536') });
  const { runs } = await judged([...flags, '--skip', 'valid/*', '--skip', 'json/*'], { cwd });
  expect(runs[0]?.checks.filter(({ status }) => status === 'fail').map(({ id }) => id)).toContain(
    'quote/after-an-error',
  );
});

test('the manual names every member of a manifest, every step and every matcher', () => {
  const { OperationSpec, FaultRule } = manifestSchema.definitions;
  const missing = (page: string, names: readonly string[]) =>
    names.filter((name) => !new RegExp(`\`${name.replace('$', '\\$')}[\`:]`).test(pageOf(page)));
  const members = [manifestSchema, OperationSpec, FaultRule].flatMap(({ properties }) => Object.keys(properties));
  expect(missing('protocols.md', members)).toEqual(['$schema']);
  const steps = Object.keys(transcriptSchema.definitions.TranscriptStep.properties);
  expect(missing('transcripts.md', [...steps, ...MATCHER_NAMES])).toEqual([]);
});
