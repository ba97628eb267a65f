import { type Link, matches, type Outcome, type Peer } from 'tcp-conformance';
import type { Words } from './calls.js';

export const command = (words: Words): { arguments: Words } => ({ arguments: words });

/** The command on the keys of this case. */
export const own = ({ unique }: Peer, words: Words): { arguments: Words } =>
  command(words.map((word) => word.replace('{unique}', unique)));

const UNKNOWN = { error: { $regex: '^ERR [Uu]nknown (Redis )?command' } };

const isUnknown = (outcome: Outcome): boolean => outcome.kind === 'reply' && matches(UNKNOWN, outcome.value);

const offered = (): Map<string, boolean> => new Map();

/** Those of the commands that the server lacks. Each is asked for once a run, with no argument, which changes nothing. */
export async function lacking(peer: Peer, link: Link, names: readonly string[]): Promise<string[]> {
  const known = peer.shared(offered);
  for (const name of names) if (!known.has(name)) known.set(name, !isUnknown(await link.ask(command([name]))));
  return names.filter((name) => !known.get(name));
}
