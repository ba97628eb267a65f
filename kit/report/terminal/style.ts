import picocolors from 'picocolors';
import { disarm } from '../../base/index.js';
import type { Status, Verdict } from '../../result/result.js';
import { VERDICT_WORDS } from '../labels.js';

export interface TerminalOptions {
  readonly color?: boolean;
  /** The width to wrap prose at. Data and commands are never wrapped. */
  readonly columns?: number;
  /** List every check, and each failure's conversation. */
  readonly verbose?: boolean;
}

/** Lines that belong together. Blocks are printed with a blank line between them. */
export type Block = readonly string[];

/** Where the text beside a label begins. */
export const VALUE_COLUMN = 12;

type Paint = (text: string) => string;

export interface Style {
  readonly columns: number;
  readonly verbose: boolean;
  readonly bold: Paint;
  readonly dim: Paint;
  readonly status: Readonly<Record<Status, Paint>>;
  verdict(verdict: Verdict, width?: number): string;
  /** Breaks text at spaces, so that it fits after `indent` columns. */
  wrap(text: string, indent: number): string[];
}

// Longer lines of prose are hard to read, however wide the window.
const WIDEST_PROSE = 120;

export function createStyle({ color = false, columns, verbose = false }: TerminalOptions): Style {
  const { bold, dim, red, green, yellow, cyan, magenta } = picocolors.createColors(color);
  const width = Math.max(columns || 100, 40);
  const verdicts = { pass: green, fail: red, error: magenta };
  return {
    columns: width,
    verbose,
    bold,
    dim,
    status: { pass: green, fail: red, warn: yellow, known: cyan, skip: dim, 'not-run': magenta },
    verdict: (verdict, padding = 0) => bold(verdicts[verdict](VERDICT_WORDS[verdict].padEnd(padding))),
    wrap: (text, indent) => wrap(text, Math.min(width, WIDEST_PROSE) - indent),
  };
}

function wrap(text: string, width: number): string[] {
  const [first = '', ...words] = text.split(' ');
  const lines: string[] = [];
  let line = first;
  for (const word of words) {
    if (line.length + 1 + word.length > width && line.trim() !== '') {
      lines.push(line);
      line = word;
    } else line += ` ${word}`;
  }
  // A break may have brought `::` to the start of a line.
  return [...lines, line].map(disarm);
}

export function indent(lines: readonly string[], spaces = 2): string[] {
  return lines.map((line) => ' '.repeat(spaces) + line);
}

const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff01-\uff60]/g;
const COMBINING = /[\u0300-\u036f]/g;

/** The columns that a name takes: two for a Chinese, Japanese or Korean character, and none for an accent. */
function widthOf(text: string): number {
  return text.replace(COMBINING, '').replace(WIDE, '  ').length;
}

export function padded(text: string, width: number): string {
  return text + ' '.repeat(Math.max(0, width - widthOf(text)));
}

export function widest(texts: readonly string[]): number {
  return texts.reduce((width, text) => Math.max(width, widthOf(text)), 0);
}
