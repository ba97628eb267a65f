import { randomInt } from 'node:crypto';

const digits = (value: number, length: number): string => value.toString(36).padStart(length, '0');

/** Texts that differ from run to run, whatever the seed, since a server keeps what an earlier run has stored. */
export class UniqueNames {
  readonly #run = `k${digits(randomInt(36 ** 6), 6)}`;
  #count = 0;

  /** Twelve small letters and digits, beginning with a letter. */
  next(): string {
    return this.#run + digits(++this.#count, 5);
  }

  isIn(text: string): boolean {
    return text.includes(this.#run);
  }
}
