// The published histories that lie beside the checkout, with their models. They are the test data of Porcupine, by Anish
// Athalye, under the MIT licence.
import { existsSync, readFileSync } from 'node:fs';

const FILE = new URL('../../shared/histories.jsonl', import.meta.url);

export const hasHistories = existsSync(FILE);

export const readHistories = () =>
  readFileSync(FILE, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

export const MODELS = {
  register: {
    initial: null,
    step(value, [name, first, second], output) {
      if (name === 'write') return first;
      const [after, reply] = name === 'read' ? [value, value] : value === first ? [second, true] : [value, false];
      return output === undefined || output === reply ? after : undefined;
    },
  },
  strings: {
    initial: '',
    key: ([, key]) => key,
    step(text, [name, , more], output) {
      if (name === 'get') return output === undefined || output === text ? text : undefined;
      return name === 'put' ? more : text + more;
    },
  },
};
