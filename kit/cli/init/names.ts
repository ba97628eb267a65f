import { UsageError, withoutAccents } from '../../base/index.js';
import type { Names } from './starter.js';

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
