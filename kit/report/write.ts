import { appendFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { describeWriteError, makeFolder, UsageError, visible, writeJson } from '../base/index.js';
import type { Report } from '../result/result.js';
import { clip } from './text.js';

/** Where to write each report. `-` is standard output. */
export interface ReportFiles {
  json?: string;
  junit?: string;
  html?: string;
  markdown?: string;
  csv?: string;
  /** A folder for a transcript of each failure. */
  saveFailures?: string;
}

export const RENDERERS = {
  json: async (report: Report) => renderJson(report),
  junit: async (report: Report) => (await import('./junit.js')).renderJunit(report),
  html: async (report: Report) => (await import('./html.js')).renderHtml(report),
  markdown: async (report: Report) => (await import('./markdown.js')).renderMarkdown(report),
  csv: async (report: Report) => (await import('./csv.js')).renderCsv(report),
};

export type Format = keyof typeof RENDERERS;

export function requested(files: ReportFiles): { format: Format; path: string }[] {
  return (Object.keys(RENDERERS) as Format[]).flatMap((format) => {
    const path = files[format];
    return path === undefined ? [] : [{ format, path }];
  });
}

export const isStandardOutput = (path: string): boolean => path === '-' || path === '/dev/stdout';

/** If so, all that is meant for a person goes to standard error. */
export function takesStandardOutput(files: ReportFiles): boolean {
  return requested(files).some(({ path }) => isStandardOutput(path));
}

/** Resolves once the text has left the process. A reader that has stopped listening, as `head` does, is no fault. */
export function print(stream: NodeJS.WritableStream, text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    stream.write(text, (error?: NodeJS.ErrnoException | null) => {
      // The same error follows as an event, which would otherwise end the process.
      if (error) stream.once('error', () => {});
      if (error && error.code !== 'EPIPE') reject(error);
      else resolve();
    });
  });
}

async function writeTo(path: string, text: string): Promise<void> {
  if (isStandardOutput(path)) return print(process.stdout, text);
  makeFolder(dirname(path));
  await writeFile(path, text);
}

async function saveTranscripts(report: Report, folder: string): Promise<void> {
  const unsaved = await (await import('./save-failures.js')).saveFailures(report, folder);
  if (unsaved.length === 0) return;
  await print(process.stderr, `No transcript to save for ${visible(clip(unsaved.join(', '), 300))}.\n`);
}

async function tellGitHub(report: Report, stream: NodeJS.WritableStream, summary: string | undefined): Promise<void> {
  await print(stream, (await import('./annotations.js')).renderAnnotations(report));
  if (!summary) return;
  // Nobody asked for the summary, and in a container its file is often out of reach: that must not change the verdict.
  await appendFile(summary, `${await RENDERERS.markdown(report)}\n`).catch((error: unknown) =>
    print(process.stderr, `The step summary was not written to ${summary}: ${describeWriteError(error)}.\n`),
  );
}

/**
 * Writes every requested report, and under GitHub Actions the annotations and the step summary.
 * If some cannot be written the others still are, and then it throws `UsageError`.
 */
export async function writeReports(report: Report, files: ReportFiles, env: NodeJS.ProcessEnv): Promise<void> {
  const problems: string[] = [];
  const noting = (what: string) => (error: unknown) => {
    problems.push(`Cannot write ${what}: ${describeWriteError(error)}.`);
  };
  for (const { format, path } of requested(files)) {
    await RENDERERS[format](report)
      .then((text) => writeTo(path, text))
      .catch(noting(`--${format} to ${path}`));
  }
  if (files.saveFailures !== undefined) {
    await saveTranscripts(report, files.saveFailures).catch(noting(`--save-failures to ${files.saveFailures}`));
  }
  if (env.GITHUB_ACTIONS === 'true') {
    const stream = takesStandardOutput(files) ? process.stderr : process.stdout;
    await tellGitHub(report, stream, env.GITHUB_STEP_SUMMARY).catch(noting('the annotations'));
  }
  if (problems.length > 0) throw new UsageError(problems.join('\n'));
}

/** The report itself. `visible` writes only JSON's own escapes, so the file is safe to print and parses unchanged. */
export function renderJson(report: Report): string {
  return `${writeJson(report, 2).split('\n').map(visible).join('\n')}\n`;
}
