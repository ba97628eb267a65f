import { join } from 'node:path';
import { count, probeFile, shownPath, UsageError, visible, writing } from '../base/index.js';
import { filesOf } from '../project/draft/draft.js';
import type { Names } from '../project/draft/names.js';
import { readCapture } from '../record/capture/read-capture.js';
import { type Lesson, learn } from '../record/learn/learn.js';
import { TAPE_BYTES, Tape } from '../record/tape.js';
import { listed, NewProject } from './new-project.js';
import { type ProxyFlags, Proxying } from './proxying.js';

export interface LearnFlags extends Partial<ProxyFlags> {
  readonly out: string;
  readonly from?: string;
  readonly port?: number;
  readonly id?: string;
}

/** Long enough to see whether a server speaks first, and whether it closes by itself. */
const PATIENCE_MS = 100;

const REPEATS =
  'A run will repeat the requests that were seen, some of them hundreds of times. Test only a server whose data you can lose.';

/** `conformance learn`: writes a protocol project from traffic. Returns the exit code, which is 2 if it cannot run. */
export async function learnCommand(flags: LearnFlags): Promise<number> {
  const project = new NewProject(flags.out, flags.id);
  const { tape, notes } = flags.from === undefined ? await listen(flags, project) : readCapture(flags.from, flags.port);
  if (tape.events.length === 0) throw new UsageError('Nothing was said, so nothing was written.');
  if (tape.full) notes.push(`Only the first ${TAPE_BYTES >> 20} MiB of the traffic were read.`);
  const lesson = learn(tape.events, project.names);
  project.write({ 'README.md': readme(project.names, lesson), ...filesOf(lesson.draft) });
  const { changes, problems } = await project.generate();

  const { found, doubts, hidden, variables } = lesson;
  const obstacles = [...lesson.obstacles, ...problems];
  const secrets = `What looked like a password or a token was left out of the files, ${count(hidden, 'value')} in all.`;
  const settings = variables.map((name) => `${name}=… `).join('');
  const lines = [
    ...project.written.map((path) => `wrote ${path}`),
    ...changes,
    ...listed('What the traffic shows:', found),
    ...listed('What to look at:', [
      ...notes,
      ...doubts,
      `${hidden > 0 ? `${secrets} ` : ''}The examples are real, so read them before you commit.`,
    ]),
    ...listed('To mend before the first run:', obstacles),
    '',
    `Warning: ${REPEATS}`,
    `Test the server:  ${settings}conformance --protocol ${project.locator} --target ${flags.target ?? `HOST:${flags.port}`}`,
  ];
  console.log(lines.map(visible).join('\n'));
  return obstacles.length > 0 ? 2 : 0;
}

async function listen(flags: LearnFlags, { root }: NewProject): Promise<{ tape: Tape; notes: string[] }> {
  const { target, port } = flags;
  if (target === undefined)
    throw new UsageError('Name the server with --target HOST:PORT, or a capture with --from FILE --port N.');
  if (port !== undefined) throw new UsageError('--port goes with --from. Give the port to listen on with --listen.');
  const proxying = new Proxying({ ...flags, target });
  // What passes now cannot be had again.
  writing(`--out to ${shownPath(root)}`, () => probeFile(join(root, 'README.md')));
  const tape = new Tape();
  await proxying.run({ tape, patienceMs: PATIENCE_MS });
  return { tape, notes: [] };
}

function readme({ id, title }: Names, { variables }: Lesson): string {
  const secrets = variables.map((name) => `\`${name}\``).join(', ');
  return `# ${title}

A protocol project for tcp-conformance, learned from the traffic of one server. Run these in this folder:

\`\`\`sh
conformance --protocol . --target HOST:PORT  # test a server
conformance generate                         # after each change: new types, and a check that the files agree
conformance docs --out site                  # the spec as a web site
\`\`\`

${REPEATS}${secrets && `\nThe secrets that the client sent are in no file, so a run takes them from the environment: ${secrets}.`}

- \`spec/${id}/spec.md\` is a draft. Say there what each operation is for.
- \`spec/${id}/protocol.json\` gives the framing and the operations. It is modest, and you can make it bolder:
  - Remove an operation's \`generate\`, and the kit sends whatever its schema allows.
  - Remove a line of \`faults\`, and the kit sends that kind of bad request.
  - Remove a line of \`waive\`, and the kit tests that common rule.
- \`schemas/${id}/\` has a JSON Schema for each message, with real ones as examples.
- \`suites/${id}/transcripts/\` holds the conversations, with a matcher for what may differ.

The manual is in the package: begin with \`docs/learn.md\`, and look things up in \`docs/protocols.md\`.
`;
}
