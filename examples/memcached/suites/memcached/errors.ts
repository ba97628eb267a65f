import { type Check, check, forAll, IGNORED, type Pattern, Payload, rule } from 'tcp-conformance';
import { ANY_ERROR } from './cache.js';
import { BASICS, LONGEST_KEY, Session } from './session.js';
import { get } from './steps.js';

/** Each line gets one of the allowed answers, and the connection goes on. */
function badLines(id: string, requirement: string, lines: string[], ...allow: Pattern[]): Check {
  const judging = { rules: [rule(requirement, ...allow)], fault: { kind: 'malformed' } } as const;
  const property = forAll({ edges: lines }, (peer, line) => peer.verify(new Payload(line), judging));
  return check(id, [requirement], property, { stage: 'errors' });
}

const MALFORMED = [
  ...['get', 'gets', 'delete', 'verbosity', 'incr kit:a', 'touch kit:a', 'set kit:a 0 0', 'cas kit:a 0 0'],
  ...['delete kit:a b c d e', 'verbosity a b c', 'incr kit:a one', 'decr kit:a -1'],
];

export const errorChecks: Check[] = [
  badLines('errors/unknown-command', 'MC-UNKNOWN', ['fetch kit:a', 'GET kit:a', 'getx kit:a', 'Version'], {
    $prefix: 'ERROR',
  }),
  badLines('errors/arguments', 'MC-MALFORMED', MALFORMED, ANY_ERROR),
  badLines('errors/noreply-alone', 'MC-MALFORMED', ['verbosity noreply'], ANY_ERROR, IGNORED),
  badLines('errors/long-key', 'MC-KEY-LONG', [`get ${'kit:'.padEnd(LONGEST_KEY + 1, 'k')}`], ANY_ERROR),
  badLines('errors/stats-group', 'MC-STATS-UNKNOWN', ['stats noreply', 'stats no-such-group'], ANY_ERROR),
  check(
    'errors/version-words',
    ['MC-VERSION-WORDS'],
    forAll({ edges: ['version a b', 'version noreply'] }, async (peer, line) =>
      peer.expect(await peer.ask(new Payload(line)), { $schema: 'version-reply.json' }, ANY_ERROR),
    ),
    { stage: 'errors', assumes: ['MC-VERSION'] },
  ),
  check(
    'errors/bad-block',
    ['MC-BAD-BLOCK'],
    async (peer) => {
      const session = new Session(peer, await peer.open());
      await session.play(get('a'));
      peer.expect(await session.link.ask(new Payload(`set ${session.keyOf('a')} 0 0 3\r\ntoo long`)), ANY_ERROR);
      // The server may take the rest of the block for a command.
      await session.link.leave('fin');
      session.link = await peer.open();
      await session.play(get('a'));
    },
    { stage: 'errors', exclusive: true, assumes: BASICS },
  ),
];
