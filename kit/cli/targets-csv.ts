import { CsvError, parse } from 'csv-parse/sync';
import type { TargetsFile } from '../../generated/kit/targets.js';
import { checkEach, type DataFile, fileError, pointerParts, readText } from '../base/index.js';

const COLUMNS = ['name', 'start', 'target'] as const;
const DELIMITERS = [',', ';', '\t'];

interface Row {
  readonly cells: readonly string[];
  readonly line: number;
}

const columnsOf = ({ cells }: Row): number[] =>
  COLUMNS.map((column) => cells.findIndex((cell) => cell.toLowerCase() === column));

function isHeader(row: Row): boolean {
  const [name = -1, ...others] = columnsOf(row);
  return name >= 0 && others.some((at) => at >= 0);
}

function rowsOf(text: string, delimiter: string, path: string): Row[] {
  const rows: Row[] = [];
  try {
    parse(text, {
      delimiter,
      relax_column_count: true,
      relax_quotes: true,
      on_record: (cells, { lines }) => void rows.push({ cells: cells.map((cell) => cell.trim()), line: lines }),
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    // Before the header, it is the delimiter that is wrong.
    const line = (rows.at(-1)?.line ?? 0) + 1;
    if (rows.some(isHeader)) throw fileError(path, line, 'a quote in this row is never closed.');
  }
  return rows.filter(({ cells }) => cells.some(Boolean));
}

/** A list of targets as a spreadsheet saves it. The header shows the delimiter, and what stands above it is a title. */
export function readTargetsCsv(path: string): DataFile<TargetsFile> {
  const text = readText(path);
  const table = DELIMITERS.map((delimiter) => rowsOf(text, delimiter, path)).find((rows) => rows.some(isHeader)) ?? [];
  const [header, ...rows] = table.slice(table.findIndex(isHeader));
  if (!header) throw fileError(path, undefined, 'no row names the columns. Write "name", and "start" or "target".');
  if (rows.length === 0) throw fileError(path, header.line, 'there is no target below this header.');
  const entries = rows.map(({ cells }) => columnsOf(header).map((at) => cells[at] || undefined));
  const line = (pointer: string): number => rows[Number(pointerParts(pointer)[1])]?.line ?? header.line;
  const fail = (pointer: string, message: string): never => {
    throw fileError(path, line(pointer), message);
  };
  checkEach(rows.entries(), ([index, { cells }]) => {
    const at = `/targets/${index}`;
    if (entries[index]?.[0] === undefined) fail(at, 'this row has no name.');
    if (cells.slice(header.cells.length).some(Boolean))
      fail(at, 'this row has more cells than the header. Put a cell that holds the delimiter in double quotes.');
  });
  const targets = entries.map(([name = '', start, target]) => ({ name, start, target }));
  return { path, value: { targets }, line, fail, spelling: () => undefined };
}
