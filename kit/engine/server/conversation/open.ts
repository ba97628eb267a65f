import { rule } from '../../../checks/rule.js';
import { DialError } from '../../../transport/dial.js';
import type { Talk } from '../cases/case-state.js';
import { Violation } from '../cases/violation.js';
import type { Line } from '../state/pooled-connection.js';
import { judge } from './judge.js';
import { JudgingLink } from './link.js';

/** A new connection, and unless it is to be bare, its stream header, greeting and handshake. */
export async function openLine(talk: Talk, bare: boolean): Promise<Line> {
  const { exam } = talk;
  const { wire, manifest, suite } = exam.material;
  const line = await connect(talk);
  talk.lines.add(line);
  if (bare) return line;
  // At once, because some servers exit when a connection ends before its header.
  if (wire.client.framing.preamble) line.connection.write(wire.client.framing.preamble);
  const link = new JudgingLink(talk, 0, line);
  if (manifest.greeting && exam.greets) {
    // Its wording is for the greeting check: here any first message will do.
    const greeting = await link.receive();
    if (greeting.kind !== 'reply')
      judge(talk, greeting, [rule(manifest.greeting.requirement, { $schema: manifest.greeting.schema })]);
  }
  await suite.handshake?.(link, talk.peer());
  line.replies = 0;
  return line;
}

/** The connection that the last case left in good order, or a new one. */
export async function takeLine(talk: Talk): Promise<Line> {
  const line = talk.exam.lines.takeIdle();
  if (!line) return openLine(talk, false);
  talk.lines.add(line);
  talk.inherited = line.replies > 0 && !line.sawBadInput;
  talk.repliesBefore = line.replies;
  line.connection.trace = talk.trace;
  return line;
}

async function connect(talk: Talk): Promise<Line> {
  try {
    return await talk.exam.lines.connect(talk.trace);
  } catch (error) {
    if (!(error instanceof DialError) || !talk.exam.target.reached) throw error;
    throw new Violation({
      requirement: 'COM-SURVIVE',
      expected: 'the server goes on serving',
      actual: `it takes no more connections (${error.message})`,
      signature: 'COM-SURVIVE down',
      down: true,
    });
  }
}
