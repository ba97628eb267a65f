import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../scratch-project.js';
import { conformance, deadAddress } from './command.js';

const FILES = {
  'typo.yaml': 'formatVersion: 1\nknown:\n  - chek: a\n    protocol: b\n',
  'sound.yaml': 'formatVersion: 1\nknown: []\n',
  'config.yaml': 'seed: 3\nstrickt: true\n',
  'spelt.yaml': 'seed: 3\nprotocol: Hypotenuse\n',
  'roll.txt': 'name,target\r\nada,AT\r\n',
  'twins.yaml': 'targets:\n  - {name: a, target: AT}\n  - {name: a, target: AT}\n',
  'nowhere.yaml': 'targets:\n  - {name: a, start: ./server}\n',
  'unknown.yaml': 'targets:\n  - name: a\n    target: AT\n    protocol: hypotenus\n',
  'cites.yaml': 'formatVersion: 1\nprotocol: hypotenuse\nrequirements: [HYP-RESLT]\nsteps:\n  - expectClose: true\n',
};

// AT stands for an address at which nothing listens.
test.each([
  ['', 'Name a server to test: --target HOST:PORT, --start COMMAND or --reference.'],
  ['--traget AT', "Unknown option '--traget'. Did you mean --target?"],
  ['lst', '"lst" is no command. Did you mean "list"?'],
  ['AT', 'To test that server: conformance --target 127.0.0.1:'],
  ['--target', 'argument missing'],
  ['--target localhost', 'Write HOST:PORT'],
  ['--target AT --target localhost:99999', 'a port is from 1 to 65535'],
  ['--target AT', 'Is the server running'],
  ['--target AT --protocol hypotenus', 'Did you mean "hypotenuse"?'],
  ['--target AT --protocol hypotenuse --only sides/reslt', 'Did you mean "sides/result"?'],
  ['--target AT --timeout 2s', 'Give a whole number'],
  ['--target AT --option key', 'Write KEY=VALUE.'],
  ['--target AT --json - --junit -', 'both write to standard output'],
  ['--reference --target AT', '--reference starts its own server'],
  ['--reference --only no-such-thing', 'selects no check'],
  ['--reference --skip *', '--skip leaves no check to run.'],
  ['--reference --option identifer=x', 'None of the protocols has the option "identifer". Did you mean "identifier"?'],
  ['--reference --jobs 0', 'Give a whole number from 1'],
  ['--reference --shard 0/2', 'Write I/N with I from 1 to N'],
  ['--target AT --shard 2/2', '--shard 2/2 holds none of the 1 target.'],
  ['--target AT --update-baseline', '--update-baseline needs --baseline FILE'],
  ['--target AT --baseline none.yaml', 'none.yaml: there is no such file. --update-baseline makes it.'],
  ['--target AT --baseline typo.yaml --update-baseline', 'typo.yaml:3: "known[0]" has an unknown member "chek".'],
  ['--target AT --baseline sound.yaml --json sound.yaml', 'would replace the baseline sound.yaml'],
  ['--config config.yaml', 'config.yaml:2: the top level has an unknown member "strickt". Did you mean "strict"?'],
  ['--config none.yaml', 'none.yaml: there is no such file.'],
  ['--config spelt.yaml', 'spelt.yaml:2: Unknown protocol "Hypotenuse". Did you mean "hypotenuse"?'],
  ['--config twins.yaml', 'Put the targets in a file of their own'],
  ['--targets roll.txt', 'Write YAML such as: targets: [{name: ada,'],
  ['--targets twins.yaml', 'twins.yaml:3: the target "a" is already on line 2.'],
  ['--targets nowhere.yaml', 'nowhere.yaml:2: the target "a" needs "target: HOST:PORT"'],
  ['--targets unknown.yaml', 'unknown.yaml:4: Unknown protocol "hypotenus". Did you mean "hypotenuse"?'],
  ['replay cites.yaml --target AT', 'cites.yaml:3: hypotenuse has no requirement "HYP-RESLT". Did you mean'],
  ['report sound.yaml', 'needs the member "runs"'],
])('"conformance %s" exits 2 with one line, and changes no file', async (line, said) => {
  const address = await deadAddress();
  const files = Object.entries(FILES).map(([name, text]) => [name, text.replaceAll('AT', address)] as const);
  const cwd = scratchFolder(Object.fromEntries(files));
  const { code, stdout, stderr } = await conformance(line.replaceAll('AT', address).split(' ').filter(Boolean), {
    cwd,
  });
  expect(stderr).toContain(said);
  expect([code, stdout, stderr.trimEnd().split('\n').length]).toEqual([2, '', 1]);
  for (const [name, text] of files) expect(readFileSync(join(cwd, name), 'utf8')).toBe(text);
});

test('help and the version exit 0', async () => {
  expect(await conformance(['--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('--baseline <file>'),
  });
  expect(await conformance(['--version'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/^\d+\.\d+\.\d+\n$/),
  });
});
