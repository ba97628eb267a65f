import { dirname, relative, resolve, sep } from 'node:path';
import { catching } from '../../base/index.js';

/** A schema inside one of a set's documents. */
export interface SchemaPlace {
  readonly name: string;
  readonly pointer: string;
}

const encoded = (path: string): string => path.split('/').map(encodeURIComponent).join('/').replaceAll('%24', '$');

/** A file's name within the set whose folder this is. */
export const nameIn = (folder: string, path: string): string => relative(folder, path).split(sep).join('/');

export const refTo = (file: string, pointer: string): string =>
  encoded(file) + (file !== '' && pointer === '' ? '' : `#${encoded(pointer)}`);

/** The form that every `$ref` has once it is loaded: a relative file name and a JSON Pointer. */
export function plainRef(folder: string, from: string, { name, pointer }: SchemaPlace): string {
  return refTo(name === from ? '' : nameIn(dirname(resolve(folder, from)), resolve(folder, name)), pointer);
}

/** The inverse of `plainRef`. */
export function placeOf(folder: string, from: string, ref: string): SchemaPlace {
  const [file = '', pointer = ''] = ref.split('#').map(decodeURIComponent);
  return { name: file === '' ? from : nameIn(folder, resolve(folder, dirname(from), file)), pointer };
}

/** A part of a $ref as its author meant it. A name may hold a bare %. */
export const decoded = (part: string): string => catching(URIError, () => decodeURIComponent(part)) ?? part;
