#!/usr/bin/env node
import { CommanderError } from 'commander';
import { UsageError } from '../base/usage-error.js';
import { visibleLines } from '../base/visible.js';
import { createProgram } from './program.js';

const NO_VERDICT = 2;

function complain(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : NO_VERDICT;
  const message = error instanceof UsageError ? error.message : `A fault in the kit: ${String(error)}`;
  process.stderr.write(`${visibleLines(message).join('\n')}\n`);
  if (process.env.CONFORMANCE_DEBUG) console.error(error);
  return NO_VERDICT;
}

// Node would exit 1 on a crash, which reads as a verdict, and 0 on a promise that never settles.
process.exitCode = NO_VERDICT;
process.on('uncaughtException', (error) => process.exit(complain(error)));
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => {});

async function main(): Promise<number> {
  let code = NO_VERDICT;
  await createProgram((ended) => {
    code = ended;
  }).parseAsync();
  return code;
}

void main()
  .catch(complain)
  .then((code) => {
    process.exitCode = code;
  });
