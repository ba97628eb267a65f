import { readdirSync } from 'node:fs';
import { atMost, CONFORMANCE, grouped, inTurns, pathOf, timeNode, withReference } from './command.mjs';

const PAUSE_MS = 300;

const emptyNode = () => timeNode(['-e', '0']);

async function succeeding(...args) {
  const ended = await timeNode([CONFORMANCE, ...args]);
  if (ended.code !== 0) throw new Error(`${args.join(' ')} exited with ${ended.code}:\n${ended.stdout}${ended.stderr}`);
  return ended;
}

export async function measure() {
  const [list, empty] = await inTurns(21, () => succeeding('list'), emptyNode);
  const rows = [
    atMost(2, 'list, beside node -e 0', list.ms / empty.ms, `${grouped(list.ms)} against ${grouped(empty.ms)} ms`),
  ];
  for (const protocol of readdirSync(pathOf('../../suites'))) {
    const [run, empty] = await withReference(protocol, (port) =>
      inTurns(7, () => succeeding('--protocol', protocol, '--target', String(port)), emptyNode),
    );
    const detail = `${grouped(run.ms)} against ${grouped(empty.ms)} ms`;
    rows.push(atMost(10, `${protocol} less 0.3 s, beside node -e 0`, (run.ms - PAUSE_MS) / empty.ms, detail));
  }
  return rows;
}
