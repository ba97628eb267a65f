import { below, type DataFile, didYouMean, getOrAdd, quoted, shownPath } from '../../base/index.js';
import { formats } from './formats.js';

const MOST_NAMED = 12;

/** The keywords and formats that the kit does not know, each with the place where it first stood. */
export class Annotations {
  readonly #keywords = new Map<string, string>();
  readonly #formats = new Map<string, string>();

  addKeyword(name: string, file: DataFile, pointer: string): void {
    getOrAdd(this.#keywords, name, () => placeIn(file, below(pointer, name)));
  }

  addFormat(name: string, file: DataFile, pointer: string): void {
    getOrAdd(this.#formats, name, () => placeIn(file, below(pointer, 'format')));
  }

  get notes(): string[] {
    const meant = (name: string): string => didYouMean(name, name.length > 5 ? Object.keys(formats()) : []);
    const hint = [...this.#formats.keys()].map(meant).find(Boolean) ?? '';
    return [
      ...listed('keyword', this.#keywords).map(
        (list) => `${list}. Such a keyword is an annotation, and binds nothing.`,
      ),
      ...listed('format', this.#formats).map(
        (list) => `${list}. Such a format is an annotation, so any value of the type may be sent.${hint}`,
      ),
    ];
  }
}

const placeIn = (file: DataFile, pointer: string): string => `${shownPath(file.path)}:${file.line(pointer)}`;

function listed(kind: string, places: ReadonlyMap<string, string>): string[] {
  if (places.size === 0) return [];
  const named = [...places].slice(0, MOST_NAMED).map(([name, place]) => `${quoted(name)} (${place})`);
  const more = places.size > MOST_NAMED ? `, and ${places.size - MOST_NAMED} more` : '';
  return [`The kit does not know the schema ${kind}${places.size > 1 ? 's' : ''} ${named.join(', ')}${more}`];
}
