import { UsageError, withoutAccents } from '../../base/index.js';

/** What a new protocol is called. */
export interface Names {
  readonly id: string;
  readonly title: string;
  /** Of its requirement ids. */
  readonly prefix: string;
}

const ID = /^[a-z][a-z0-9-]*$/;
/** For a folder whose name has no Latin letter. */
const FALLBACK_ID = 'my-protocol';
/** The package has folders of these names beside those of its protocols. */
const RESERVED = ['common', 'kit', 'runtime'];

/** The names of a new protocol: from `--id`, or else from the name of its folder. */
export function namesFor(folderName: string, given: string | undefined): Names {
  const id = given ?? idFrom(folderName);
  if (!ID.test(id)) {
    const rule = 'An id has small letters, digits and hyphens, and begins with a letter';
    throw new UsageError(`${JSON.stringify(id)} is no id. ${rule}, such as "${idFrom(id)}".`);
  }
  if (RESERVED.includes(id)) throw new UsageError(`The id "${id}" is reserved. Choose another.`);
  const prefix = id.replaceAll('-', '').slice(0, 3).toUpperCase();
  const title = id.charAt(0).toUpperCase() + id.slice(1).replace(/-+/g, ' ').trimEnd();
  return { id, title, prefix: prefix === 'COM' ? 'OWN' : prefix };
}

function idFrom(name: string): string {
  const latin = withoutAccents(name).toLowerCase();
  const id = (latin.replace(/^[^a-z]+/, '').match(/[a-z0-9]+/g) ?? []).join('-');
  return id === '' || RESERVED.includes(id) ? FALLBACK_ID : id;
}

/** The words of `getUserName`, `GET_USER` or `user.get`, in small letters. */
export function wordsIn(name: string): string[] {
  const spaced = withoutAccents(name).replace(/([a-z0-9])([A-Z])|([A-Z])([A-Z][a-z])/g, '$1$3 $2$4');
  return spaced.toLowerCase().match(/[a-z0-9]+/g) ?? [];
}

/** Whether a name has one of these words, which are parted by spaces. */
export function hasWord(name: string, words: string): boolean {
  const wanted = words.split(/\s+/);
  return wordsIn(name).some((word) => wanted.includes(word));
}

/** Hands out names that suit an operation, a file and a requirement alike, and no name twice. */
export class Slugs {
  readonly #taken: Set<string>;
  readonly #copies = new Map<string, number>();

  constructor(reserved: readonly string[] = []) {
    this.#taken = new Set(reserved);
  }

  take(text: string, fallback: string): string {
    const stem = wordsIn(text).join('-').slice(0, 40).replace(/-$/, '') || fallback;
    let [slug, copy] = [stem, this.#copies.get(stem) ?? 1];
    while (this.#taken.has(slug)) slug = `${stem}-${++copy}`;
    this.#copies.set(stem, copy);
    this.#taken.add(slug);
    return slug;
  }
}

/** An id with the part CLIENT would bind the client. */
export const requirementId = ({ prefix }: Names, slug: string): string =>
  `${prefix}-${slug.toUpperCase().replace(/\bCLIENT\b/g, 'PEER')}`;
