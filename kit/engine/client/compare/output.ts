import { showValue } from '../../../base/index.js';
import type { ClientRun } from '../launch.js';
import { holdsInOrder, linesOf, newComplaint, shapeOf, timesShown, withoutEscapes } from './printed.js';

/** A shorter number can be a counter or a time that only happens to equal a value of the reply. */
const TELLING_DIGITS = 3;
/** Of values, and of lines. */
const MOST_COMPARED = 200;
const WHEN_PLAIN = 'when the server was plain';

/** How a run went worse than another. */
export interface Symptom {
  readonly actual: string;
  /**
   * `plain`: no client does this by chance. `statistical`: a client whose runs vary may.
   * `hint`: too little to accuse it, and too much to pass it.
   */
  readonly weight: 'plain' | 'statistical' | 'hint';
}

/** Whether the client has printed something that it can only have from a reply. */
export function showsAReply({ wholeOutput, output, server: { activity } }: ClientRun): boolean {
  return [...activity.told].slice(0, MOST_COMPARED).some((value) => timesShown(wholeOutput ?? output, value) > 0);
}

/**
 * A client that catches its errors and exits with 0 shows only in its output that it has misread. Output may differ
 * for good reasons too, so what counts is a loss: of a value from a reply, or of a line whose place a complaint takes.
 */
export function symptomInOutput(run: ClientRun, base: ClientRun, plain: ClientRun): Symptom | undefined {
  if (run.wholeOutput === undefined || base.wholeOutput === undefined) return undefined;
  const outputs = new Outputs(run, base, plain);
  const { complaint, gone, lost } = outputs;
  if (complaint && (gone.length > 0 || outputs.lacksALine())) {
    return { actual: `it printed ${showValue(complaint)}, which it did not ${WHEN_PLAIN}`, weight: 'statistical' };
  }
  const mixedUp = outputs.mixedUp();
  if (mixedUp !== undefined) {
    return { actual: `its output pairs ${showValue(mixedUp)} with another request's reply`, weight: 'statistical' };
  }
  const telling = [...gone, ...lost].find((value) => outputs.isTelling(value));
  const value = telling ?? gone[0];
  if (value === undefined) return undefined;
  const actual = `its output lacks the reply's ${showValue(value)}, which it showed ${WHEN_PLAIN}`;
  return { actual, weight: telling === undefined ? 'hint' : 'statistical' };
}

/** What a client printed under a behaviour, beside what it usually prints. */
class Outputs {
  readonly complaint: string | undefined;
  /** The values of replies that it printed less often, and those that it cannot have known and printed no more. */
  readonly lost: string[];
  readonly gone: string[];
  readonly #output: string;
  readonly #usual: string;
  readonly #delivery: string | undefined;
  readonly #values: string[];
  /** The usual lines that are missing, even with other numbers in them. */
  readonly #missing: string[];

  constructor(run: ClientRun, base: ClientRun, plain: ClientRun) {
    const textOf = ({ wholeOutput = '' }: ClientRun): string => withoutEscapes(wholeOutput);
    const shapesOf = (outcome: ClientRun): Set<string> => new Set(linesOf(textOf(outcome)).map(shapeOf));
    const { spell, delivery } = run.server.scenario.behaviour ?? {};
    const { replied, told } = base.server.activity;
    this.#output = textOf(run);
    this.#usual = textOf(base);
    this.#delivery = delivery;
    this.#values = [...replied].filter((value) => run.server.activity.replied.has(value)).slice(0, MOST_COMPARED);
    this.complaint = newComplaint(this.#output, this.#usual);

    // A client may print a reply as it was written, and perhaps only its start.
    const ownLines = (text: string): string[] => linesOf(text).filter((line) => !spell || !line.includes('{'));
    const [own, usualOwn] = [ownLines(this.#output).join('\n'), ownLines(this.#usual).join('\n')];
    const [shapes, steady] = [shapesOf(run), shapesOf(plain)];
    this.#missing = linesOf(usualOwn)
      .filter((line) => steady.has(shapeOf(line)) && !shapes.has(shapeOf(line)))
      .slice(0, MOST_COMPARED);
    this.lost = this.#values.filter(
      (value) => this.#gain(value) < 0 && timesShown(own, value) < timesShown(usualOwn, value),
    );
    this.gone = this.lost.filter((value) => told.has(value) && timesShown(own, value) === 0);
  }

  lacksALine(): boolean {
    return this.#missing.some((line) => !this.#survives(shapeOf(line)));
  }

  /** Whether nothing harmless explains the loss of this value. */
  isTelling(value: string): boolean {
    const lines = this.#missing.filter((line) => timesShown(line, value) > 0);
    const isSplit = this.#delivery === 'split';
    if (isSplit && this.#survives(value) && lines.some((line) => this.#survives(shapeOf(line)))) return false;
    if (!/^\d+$/.test(value) || value.length >= TELLING_DIGITS || lines.length > 0) return true;
    return !isSplit && this.gone.includes(value) && this.#values.some((other) => this.#gain(other) > 0);
  }

  /** A text that it printed beside its own echo, and now beside another, with no word about the change of order. */
  mixedUp(): string | undefined {
    const [lines, usual] = [linesOf(this.#output), linesOf(this.#usual)];
    if (this.#delivery !== 'reversed' || lines.length !== usual.length) return undefined;
    const isPaired = (value: string, among: string[]): boolean =>
      among.some((line) => line.includes(value) && timesShown(line, value) > 1);
    return this.#values.find(
      (value) => Number.isNaN(Number(value)) && isPaired(value, usual) && !isPaired(value, lines),
    );
  }

  #gain(value: string): number {
    return timesShown(this.#output, value) - timesShown(this.#usual, value);
  }

  /** A line may have grown, and a client that prints each read spreads it over several. */
  #survives(text: string): boolean {
    const pieces = this.#delivery === 'split' ? [this.#output] : linesOf(this.#output);
    return pieces.some((piece) => holdsInOrder(piece, text));
  }
}
