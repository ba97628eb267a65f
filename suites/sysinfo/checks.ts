import { type CaseSetup, type Check, check, forAll, type Peer, rule } from 'tcp-conformance';
import type { RandomReply } from '../../generated/sysinfo/types.js';
import { named } from './model.js';

/** Even a number that is only 0 or 1 changes in this many draws. They span more than 100 ms. */
const DRAWS = 30;
const BETWEEN_DRAWS_MS = 4;

const TAGS_LENGTH = '<Request><Name></Name></Request>'.length;

async function numbersVary(peer: Peer): Promise<void> {
  const seen = new Set<string>();
  for (let draws = 0; draws < DRAWS; draws++) {
    const outcome = await peer.verify(named('GetRandomNumber'));
    if (outcome.kind === 'reply') seen.add(String((outcome.value as Partial<RandomReply>).Response?.Number));
    if (seen.size > 1) return;
    if (draws > 0) await peer.pause(BETWEEN_DRAWS_MS);
  }
  peer.fail({
    input: `GetRandomNumber, ${DRAWS} times in more than 100 ms`,
    expected: 'different numbers',
    actual: `always ${[...seen]}`,
  });
}

/** No known request can be made long, so an unknown name stands in. */
function longName(id: string, requirement: string, sizes: readonly number[]): Check {
  const cases = ({ prepared }: CaseSetup) => {
    const allowed = prepared.declared.forFault({ kind: 'unknownOperation' }).flatMap(({ allow }) => allow);
    return { edges: sizes.map((size) => ({ size, rules: [rule(requirement, ...allowed)] })) };
  };
  const property = forAll(cases, (peer, { size, rules }) =>
    peer.verify(named('Kit'.padEnd(size - TAGS_LENGTH, 'abc123')), { rules }),
  );
  return check(id, [requirement], property, {
    stage: 'size',
    assumes: ['SYS-UNKNOWN', 'COM-SIZE', 'COM-SPLIT', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'],
  });
}

export const checks: Check[] = [
  check('random/varies', ['SYS-RANDOM-VARIES'], numbersVary, {
    stage: 'stream',
    assumes: ['SYS-RANDOM', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'],
  }),
  check(
    'errors/almost-a-name',
    ['SYS-UNKNOWN'],
    forAll({ edges: ['GetMemoryBank', 'GetHost', 'Get', 'Get<&>'] }, (peer, name) =>
      peer.verify(named(name), { fault: { kind: 'unknownOperation', member: '/Request/Name' } }),
    ),
    { stage: 'errors', assumes: ['SYS-UNKNOWN'] },
  ),
  check(
    'stream/whitespace',
    ['SYS-WHITESPACE'],
    forAll({ edges: ['\n', '\r\n', ' \t'] }, async (peer, gap) => {
      const as = 'SYS-WHITESPACE';
      await peer.verify(peer.sample, { as, frame: (payload) => Buffer.from(payload + gap) });
      await peer.verify(peer.sample, { as, frame: (payload) => Buffer.from(gap + payload) });
      await peer.expectSilence();
    }),
    { stage: 'errors', assumes: ['COM-KEEP-OPEN', 'COM-NO-EXTRA'] },
  ),
  longName('size/up-to-32-kib', 'COM-SIZE', [200, 1500, 8300, 32 * 1024]),
  longName('size/up-to-1-mib', 'COM-SIZE-LARGE', [70_000, 1024 * 1024]),
];
