import { closeSync, openSync } from 'node:fs';
import { devNull } from 'node:os';
import { type Shortage, shortageOf } from './shortage.js';

/** Undefined if the kit could open this many more files or sockets. */
export function descriptorShortage(wanted: number): Shortage | undefined {
  const opened: number[] = [];
  try {
    while (opened.length < wanted) opened.push(openSync(devNull, 'r'));
    return undefined;
  } catch (error) {
    return shortageOf(error);
  } finally {
    for (const descriptor of opened) closeSync(descriptor);
  }
}
