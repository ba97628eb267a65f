import { posix } from 'node:path';
import type { Names } from '../../project/draft/names.js';
import { pathsOf } from '../../project/paths.js';
import { binary } from './layouts/binary.js';
import { text } from './layouts/text.js';
import { PORT } from './project-files.js';
import type { LayoutStarter } from './starter.js';

export const LAYOUT_STARTERS: Readonly<Record<'binary' | 'text', LayoutStarter>> = { binary, text };

/** The sources of a new protocol that has a layout, by their paths in its project. */
export function layoutFiles({ id, title, prefix }: Names, starter: LayoutStarter): Record<string, string> {
  const { layout, manifest, spec, steps, requirements, guards, answers } = starter(prefix);
  const paths = pathsOf(id);
  const beside = (name: string): string => posix.join(posix.dirname(paths.spec), name);
  return {
    [paths.spec]: `# ${title}

A client sends requests, and the server answers each in order.

## Wire

${spec}- **${prefix}-STAYS-OPEN** After such an error the connection SHOULD stay open.
`,
    [beside('protocol.yaml')]: `formatVersion: 1
id: "${id}"
title: "${title}"
summary: Sends a text back, and does a little arithmetic.
port: ${PORT}

wire: { layout: layout.yaml }

${manifest}`,
    [beside('layout.yaml')]: layout,
    [`${paths.transcripts}/hello.yaml`]: `formatVersion: 1
title: One request of each kind
requirements: [${requirements.join(', ')}]
steps:
${steps}`,
    [paths.server]: `import type { RunningServer, ServeOptions } from 'tcp-conformance';
import { startServer } from 'tcp-conformance/reference';
import { ${guards.join(', ')} } from '../../generated/${id}/validators.js';

${answers}

export function serve({ wire, host, port, log }: ServeOptions): Promise<RunningServer> {
  return startServer({ wire, handle, refuse }, { host, port, log });
}
`,
  };
}
