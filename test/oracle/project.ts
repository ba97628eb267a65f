// A store of texts and counters that is nothing but data. Its spec says what form a reply has, and no value.
import { type Files, scratchFolder } from '../scratch-project.js';

const object = (members: Record<string, unknown>, example: object) => ({
  type: 'object',
  required: Object.keys(members),
  properties: members,
  examples: [example],
});
const request = (op: string, members = {}, example = {}) =>
  object({ op: { const: op }, ...members }, { op, ...example });
const key = { type: 'string', pattern: '^[a-z]{1,30}$' };
const small = { type: 'integer', minimum: -1000, maximum: 1000 };

const REQUESTS = {
  ping: request('ping'),
  put: request('put', { key, value: { type: 'string', maxLength: 40 } }, { key: 'colour', value: 'blue' }),
  get: request('get', { key }, { key: 'colour' }),
  remove: request('remove', { key }, { key: 'colour' }),
  count: request('count', { key, by: small }, { key: 'visits', by: 1 }),
  split: request('split', { text: { type: 'string', maxLength: 20 } }, { text: 'b a c' }),
  mean: request('mean', { numbers: { type: 'array', items: small, minItems: 1, maxItems: 5 } }, { numbers: [1, 2, 4] }),
  stamp: request('stamp'),
  clear: request('clear'),
};

const operations = Object.keys(REQUESTS).map((op) => [
  op,
  { request: `${op}.json`, reply: 'done.json', requirement: 'STO-DONE', ...(op === 'clear' && { generate: false }) },
]);

export const RESET = { reset: [{ send: { op: 'clear' } }, { expect: { ok: true } }] };

export function storeProject(manifest = {}, files: Files = {}): string {
  return scratchFolder({
    'spec/store/protocol.json': {
      formatVersion: 1,
      id: 'store',
      title: 'Store',
      wire: { framing: { type: 'delimiter' }, codec: 'json' },
      error: 'error.json',
      notOffered: 'unknown.json',
      operations: Object.fromEntries(operations),
      ...manifest,
    },
    'spec/store/spec.md': '# Store\n\n- **STO-DONE** A valid request MUST get a reply in which `ok` is true.\n',
    ...Object.fromEntries(Object.entries(REQUESTS).map(([op, schema]) => [`schemas/store/${op}.json`, schema])),
    'schemas/store/done.json': object({ ok: { const: true } }, { ok: true }),
    'schemas/store/error.json': object({ ok: { const: false } }, { ok: false }),
    'schemas/store/unknown.json': object({ ok: { const: false }, code: { const: 404 } }, { ok: false, code: 404 }),
    ...files,
  });
}
