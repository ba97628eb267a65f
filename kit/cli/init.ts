import { didYouMean, UsageError, visible } from '../base/index.js';
import { FRAMING_CHOICES } from './init/framings.js';
import { initFrom } from './init/from/init-from.js';
import { LAYOUT_STARTERS, layoutFiles } from './init/layout-files.js';
import { PORT, projectFiles, readme } from './init/project-files.js';
import { listed, NewProject } from './new-project.js';

export interface InitFlags {
  readonly framing?: string;
  readonly layout?: string;
  readonly from?: string;
  readonly id?: string;
}

/** `conformance init DIR`: writes a new protocol. Returns the exit code. */
export async function initCommand(folder: string, flags: InitFlags): Promise<number> {
  const framing = flags.framing === undefined ? undefined : keyOf(FRAMING_CHOICES, flags.framing, 'framing');
  const layout = flags.layout === undefined ? undefined : keyOf(LAYOUT_STARTERS, flags.layout, 'layout');
  const project = new NewProject(folder, flags.id);
  const { names } = project;
  let guesses: string[] = [];
  if (flags.from === undefined) {
    const sources = layout ? layoutFiles(names, LAYOUT_STARTERS[layout]) : projectFiles(names, framing ?? 'delimiter');
    project.write({ 'README.md': readme(names, layout !== undefined), ...sources });
  } else guesses = await initFrom(project, flags.from, framing);
  const { changes, notes, problems } = await project.generate();

  const test = `conformance --protocol ${project.locator}`;
  const lines = [
    ...project.written.map((path) => `wrote ${path}`),
    ...changes,
    ...listed('What the kit had to guess, or left out:', [...guesses, ...notes]),
    ...listed('To mend before the first run:', problems),
    '',
    ...(flags.from === undefined
      ? [
          `Test its reference server:  ${test} --reference`,
          `Test your own:              ${test} --target localhost:${PORT}`,
        ]
      : [`Test a server:  ${test} --target HOST:PORT`]),
  ];
  console.log(lines.map(visible).join('\n'));
  return 0;
}

function keyOf<Key extends string>(choices: Readonly<Record<Key, unknown>>, name: string, what: string): Key {
  if (Object.hasOwn(choices, name)) return name as Key;
  const known = Object.keys(choices);
  const mend = `${didYouMean(name, known)} The ${what}s are: ${known.join(', ')}.`;
  throw new UsageError(`${JSON.stringify(name)} is no ${what}.${mend}`);
}
