import { isObject, mapMembers, memberOf } from '../../../base/index.js';

/** One value of a recorded request, the member that held it, and what the new request has there. */
interface Change {
  readonly key: string;
  readonly from: unknown;
  readonly to: unknown;
}

function changesOf(from: unknown, to: unknown, key = ''): Change[] {
  if (typeof from !== 'object' || from === null)
    return typeof from === typeof to && from !== to ? [{ key, from, to }] : [];
  return Object.entries(from).flatMap(([name, member]) => changesOf(member, memberOf(to, name), name));
}

/** A recorded reply, with the values of a new request where it repeated those of the recorded one. */
export function transposed(reply: unknown, recorded: unknown, request: unknown): unknown {
  const changes = changesOf(recorded, request);
  const change = (value: unknown, key: string): unknown => {
    if (Array.isArray(value)) return value.map((item) => change(item, key));
    if (isObject(value)) return mapMembers(value, change);
    // Equal numbers are often chance, so they have to have one name too.
    const isText = typeof value === 'string' && value !== '';
    return changes.find((each) => each.from === value && (isText || each.key === key))?.to ?? value;
  };
  return change(reply, '');
}
