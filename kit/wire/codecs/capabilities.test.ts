import { expect, test } from 'vitest';
import { DEMO_MANIFEST, scratchProject } from '../../../test/scratch-project.js';
import { describeChecks } from '../../checks/all.js';
import { findProtocol } from '../../project/find.js';

/** The ids of the checks that a protocol gets with this codec, as the source of an object. */
async function checksWith(codec: string): Promise<string[]> {
  const folder = scratchProject({
    'spec/demo/protocol.json': DEMO_MANIFEST,
    'spec/demo/wire.ts': `import { jsonCodec } from 'tcp-conformance';
      const { encode, decode, charset } = jsonCodec();
      const codec = ${codec};
      export default () => ({ client: { codec }, server: { codec } });`,
  });
  return (await describeChecks(await findProtocol(folder))).map(({ id }) => id);
}

test.each([
  ['declares it, under any name', "{ name: 'mine', charset, encode, decode, capabilities: { json: true } }", true],
  ['has the name json and declares nothing', "{ name: 'json', charset, encode, decode }", true],
  ['has the name json and declares otherwise', "{ name: 'json', charset, encode, decode, capabilities: {} }", false],
  ['is a copy of the built-in one under another name', "{ ...jsonCodec(), name: 'mine' }", false],
])('whether the JSON checks apply to a codec that %s', async (_, codec, apply) => {
  expect((await checksWith(codec)).includes('json/whitespace')).toBe(apply);
});
