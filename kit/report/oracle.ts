import { visible } from '../base/index.js';
import type { Failure, OperationResult, OracleResult, Status } from '../result/result.js';
import type { ComparedAnswers } from '../session/trace.js';
import { clip } from './text.js';

const LONGEST_REQUEST = 60;
const LONGEST_ANSWER = 40;

/** The worst first, each with the status whose colour it has. */
const ROWS: Readonly<Record<OperationResult['status'], Status>> = {
  different: 'fail',
  'not-offered': 'skip',
  'not-compared': 'not-run',
  same: 'pass',
};

export interface OperationRow {
  readonly status: Status;
  readonly words: string;
  readonly names: readonly string[];
}

/** The operations by how they compare. */
export function operationRows({ operations }: OracleResult): OperationRow[] {
  return Object.entries(ROWS).flatMap(([own, status]) => {
    const names = operations.filter((each) => each.status === own).map(({ name }) => name);
    return names.length > 0 ? { status, words: own.replace('-', ' '), names } : [];
  });
}

export const hasSeveralConnections = (answers: readonly ComparedAnswers[]): boolean =>
  answers.some(({ connection }) => connection > 1);

/** Whether the table of answers says all that the input does. */
export function showsRequestsWhole({ input, answers = [] }: Failure): boolean {
  return (
    input.split('\n').length === answers.length && answers.every(({ request }) => request.length <= LONGEST_REQUEST)
  );
}

/** Each request with both answers beside it. */
export function answerLines(answers: readonly ComparedAnswers[]): string[] {
  const named = (connection: number): string => (hasSeveralConnections(answers) ? `[${connection}] ` : '');
  const rows = answers.map(({ connection, request, oracle, target }) =>
    [
      named(connection) + clip(request, LONGEST_REQUEST),
      clip(oracle, LONGEST_ANSWER),
      clip(target, LONGEST_ANSWER),
    ].map(visible),
  );
  const all = [['request', 'oracle', 'target'], ...rows];
  const widthOf = (column: number): number => Math.max(...all.map((row) => row[column]?.length ?? 0));
  return all.map((row) =>
    row
      .map((cell, column) => cell.padEnd(widthOf(column)))
      .join(' | ')
      .trimEnd(),
  );
}
