import { CommanderError } from 'commander';
import { complaintOf, visibleLines } from '../base/index.js';
import { shortageOf } from '../transport/shortage.js';
import { createProgram } from './program.js';

const NO_VERDICT = 2;

function complain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : NO_VERDICT;
  process.stderr.write(`${visibleLines(complaintOf(shortageOf(error) ?? error)).join('\n')}\n`);
  if (process.env.CONFORMANCE_DEBUG) console.error(error);
  return NO_VERDICT;
}

// Node would exit 1 on a crash, which reads as a verdict, and 0 on a promise that never settles.
process.exitCode = NO_VERDICT;
process.on('uncaughtException', (error) => process.exit(complain(error)));
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

const exit = (code: number): void => {
  process.exitCode = code;
};

createProgram(exit)
  .parseAsync()
  .catch((error: unknown) => exit(complain(error)));
