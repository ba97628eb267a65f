import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';

/** By path. Text and bytes are written as they are, any other value as JSON, and undefined not at all. */
export type Files = Readonly<Record<string, unknown>>;

export function writeFiles(folder: string, files: Files): void {
  for (const [name, content] of Object.entries(files)) {
    if (content === undefined) continue;
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content);
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content, undefined, 2));
  }
}

/** A folder that lasts for one test. Its name has a space, an accent and characters that mean something in a URL. */
export function scratchFolder(files: Files = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'café 50% (1) ')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return folder;
}

export const scratchFile = (name: string, content: unknown): string => join(scratchFolder({ [name]: content }), name);

export const DEMO_MANIFEST = {
  formatVersion: 1,
  id: 'demo',
  title: 'Demo',
  wire: { framing: { type: 'delimiter' }, codec: 'json' },
  operations: { ping: { request: 'ping.json', reply: 'pong.json', requirement: 'DEM-PONG' } },
};

export const DEMO_SPEC = '# Demo\n\n- **DEM-PONG** A ping MUST get a pong.\n';

/** The smallest sound project, with these files added or replaced. */
export function scratchProject(files: Files = {}): string {
  const message = (title: string, type: string) => ({
    title,
    type: 'object',
    required: ['type'],
    properties: { type: { const: type }, text: { type: 'string' } },
    examples: [{ type }],
  });
  return scratchFolder({
    'spec/demo/protocol.json': DEMO_MANIFEST,
    'spec/demo/spec.md': DEMO_SPEC,
    'schemas/demo/ping.json': message('Ping', 'ping'),
    'schemas/demo/pong.json': message('Pong', 'pong'),
    'suites/demo/transcripts/ping.yaml':
      'formatVersion: 1\nrequirements: [DEM-PONG]\nsteps:\n  - send: {type: ping}\n  - expect: {type: pong}\n',
    ...files,
  });
}
