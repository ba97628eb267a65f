import { getOrAdd, valueAt } from '../../base/index.js';
import type { SchemaDocument } from './document.js';
import type { Located } from './library.js';

const SAME_VALUE = /^(\/(allOf|anyOf|oneOf)\/\d+|\/(not|if|then|else)|\/(dependentSchemas|dependencies)\/[^/]*)*$/;

/** A schema that reaches itself without going into a member or an item would overflow the validator's stack. */
export function refuseLoops(documents: readonly SchemaDocument[]): void {
  const links = new Map<Located['file'], Map<string, Located>>();
  for (const { place, links: own } of documents) {
    for (const [from, target] of own) getOrAdd(links, place.file, () => new Map()).set(from, target);
  }
  const state = new Map<unknown, 'open' | 'done'>();
  const visit = ({ file, pointer }: Located): void => {
    const schema = valueAt(file.value, pointer);
    if (state.get(schema) === 'open') {
      file.fail(pointer, 'this schema refers to itself without end. Recursion must go through a member or an item.');
    }
    if (state.has(schema)) return;
    state.set(schema, 'open');
    for (const [from, target] of links.get(file) ?? []) {
      if (from.startsWith(pointer) && SAME_VALUE.test(from.slice(pointer.length))) visit(target);
    }
    state.set(schema, 'done');
  };
  for (const targets of links.values()) for (const target of targets.values()) visit(target);
}
