// Protocols as outsiders describe them, with no code, each against a correct server and ones with a single defect.
import { openSession, runSuite, type Wire } from 'tcp-conformance';
import { describe, expect, test } from 'vitest';
import { findProtocol } from '../kit/project/find.js';
import { rawServer } from './reference-harness.js';
import { type Files, scratchFolder } from './scratch-project.js';

const SPEC = '# Own\n\n- **OWN-REPLY** A request MUST get its reply.\n- **OWN-BAD** A bad one MUST get an error.\n';
const KINDS = ['unknownOperation', 'missingMember', 'wrongType', 'invalidValue'];

const closed = (properties: object) => ({
  type: 'object',
  required: Object.keys(properties),
  properties,
  additionalProperties: false,
});

/** Each schema but `reply` and `error` is an operation. */
function project(manifest: object, schemas: Record<string, unknown>, files: Files = {}): string {
  const names = Object.keys(schemas).filter((name) => name !== 'reply' && name !== 'error');
  const operation = (name: string) => [
    name,
    { request: `${name}.json`, reply: 'reply.json', requirement: 'OWN-REPLY' },
  ];
  return scratchFolder({
    'spec/own/spec.md': SPEC,
    'spec/own/protocol.json': {
      formatVersion: 1,
      id: 'own',
      title: 'Own',
      operations: Object.fromEntries(names.map(operation)),
      error: 'error.json',
      faults: Object.fromEntries(KINDS.map((kind) => [kind, [{ requirement: 'OWN-BAD' }]])),
      ...manifest,
    },
    ...Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [`schemas/own/${name}.json`, schema])),
    ...files,
  });
}

async function serve(wire: Wire, answer: (request: unknown) => unknown): Promise<string> {
  const { port } = await rawServer((socket) => {
    const session = openSession(wire, 2 ** 21);
    socket.on('data', (chunk) => {
      session.feed('client', chunk);
      for (let read = session.next('client'); read; read = session.next('client')) {
        if (read.kind === 'bad-frame') socket.destroy();
        else socket.write(session.encode('server', answer(read.kind === 'message' ? read.value : undefined)));
      }
    });
  });
  return `127.0.0.1:${port}`;
}

/** The checks that fail. `answer` gets a request, and whether some operation's schema accepts it. */
async function failing(folder: string, answer, only?: string[]): Promise<string[]> {
  const protocol = await findProtocol(folder);
  const validators = Object.values(protocol.manifest.operations).map(({ request }) =>
    protocol.schemas.validator(request),
  );
  const target = await serve(protocol.wire({}), (request) =>
    answer(
      request,
      validators.some((fits) => fits(request)),
    ),
  );
  const { verdict, message, checks } = await runSuite({ protocol, target, only, runs: 0 });
  expect(verdict, message).not.toBe('error');
  return checks.filter(({ status }) => status === 'fail').map(({ id }) => id);
}

describe('closed JSON objects behind a length', () => {
  const key = { type: 'string', minLength: 1, maxLength: 32 };
  const store = (files?: Files) =>
    project(
      { wire: { framing: { type: 'length-prefix', bytes: 2, endian: 'little' } } },
      {
        put: closed({ op: { const: 'put' }, key, value: { type: 'string' } }),
        get: closed({ op: { const: 'get' }, key }),
        reply: closed({ ok: { const: true } }),
        error: closed({ ok: { const: false } }),
      },
      files,
    );

  test('a correct server passes', async () => {
    expect(await failing(store(), (_, ok) => ({ ok }))).toEqual([]);
  });

  test('a member that two operations share is tried with each', async () => {
    const lenient = (request, ok) => ({ ok: ok || (request?.op === 'get' && typeof request.key === 'number') });
    expect(await failing(store(), lenient, ['errors/*'])).toEqual(['errors/wrong-scalar-type']);
  });

  test('a string without a limit is made long, though no pad names it', async () => {
    const small = (request, ok) => ({ ok: ok && JSON.stringify(request).length < 8192 });
    expect(await failing(store(), small, ['size/*'])).toEqual(['size/up-to-32-kib']);
  });

  test('a transcript whose capture fails is no fault of the kit', async () => {
    const steps = [
      { send: { op: 'get', key: 'a' } },
      { expect: { token: { $capture: 'token' } }, or: ['silence'], requirement: 'COM-CONCURRENT' },
      { send: { op: 'get', key: { $var: 'token' } } },
    ];
    const folder = store({ 'suites/own/transcripts/token.yaml': { formatVersion: 1, steps } });
    expect(await failing(folder, (_, ok) => ({ ok }), ['transcripts/*'])).toEqual([]);
  });
});

describe('a recursive 2020-12 schema with UUIDs for ids', () => {
  const branch = {
    type: 'array',
    prefixItems: [{ const: 'neg' }, { $ref: '#/$defs/term' }],
    minItems: 2,
    items: false,
  };
  const calculator = () =>
    project(
      { wire: { framing: { type: 'content-length' } }, ids: { request: '/id', reply: '/re' } },
      {
        evaluate: {
          $schema: 'https://json-schema.org/draft/2020-12/schema',
          ...closed({ id: { type: 'string', format: 'uuid' }, term: { $ref: '#/$defs/term' } }),
          $defs: { term: { oneOf: [{ type: 'integer', minimum: 0, maximum: 100 }, branch] } },
        },
        reply: closed({ re: { type: 'string' }, ok: { const: true } }),
        error: { type: 'object', required: ['ok'], properties: { ok: { const: false } } },
      },
    );

  test('a correct server passes', async () => {
    expect(await failing(calculator(), (request, ok) => ({ re: request?.id, ok }))).toEqual([]);
  });

  test('a bad request has a good id, so that its own fault is the only reason to refuse it', async () => {
    const lenient = (request, ok) => ({
      re: request?.id,
      ok: ok || (request?.term === 101 && request.id.length === 36),
    });
    expect(await failing(calculator(), lenient, ['errors/*'])).toEqual(['errors/invalid-value']);
  });
});

describe('binary fields whose schema repeats none of their limits', () => {
  const id = { name: 'id', type: 'u8' };
  const framing = (...fields: object[]) => ({ framing: { type: 'fields', fields: [id, ...fields] } });
  const registers = () =>
    project(
      {
        wire: {
          client: framing({ name: 'value', type: 'u16' }, { name: 'tag', type: 'bytes', length: 'u8' }),
          server: framing({ name: 'ok', type: 'bool' }),
        },
        ids: { request: '/id', reply: '/id' },
        faults: {},
      },
      {
        write: closed({ id: { type: 'integer' }, value: { type: 'integer' }, tag: { type: 'string' } }),
        reply: closed({ id: { type: 'integer' }, ok: { const: true } }),
        error: closed({ id: { type: 'integer' }, ok: { const: false } }),
      },
    );

  test('a correct server passes', async () => {
    expect(await failing(registers(), ({ id }) => ({ id, ok: true }))).toEqual([]);
  });

  test.each([
    ['a value', ({ id, value }) => ({ id, ok: value < 2 ** 15 })],
    ['a length', ({ id, tag }) => ({ id, ok: tag.length < 2 ** 7 })],
  ])('a server that reads %s as signed fails', async (_, answer) => {
    expect(await failing(registers(), answer, ['valid/*'])).toEqual(['valid/write']);
  });
});

describe('lines of text', () => {
  const line = (pattern: string) => ({ type: 'string', pattern });
  const chat = () =>
    project(
      { wire: { framing: { type: 'delimiter', delimiter: '\r\n' }, codec: 'text' } },
      { ping: { const: 'PING' }, say: line('^SAY .+$'), reply: { const: '+OK' }, error: line('^-ERR') },
    );

  test('a correct server passes', async () => {
    expect(await failing(chat(), (_, ok) => (ok ? '+OK' : '-ERR'))).toEqual([]);
  });

  test('a line is made long behind its verb', async () => {
    const small = (request, ok) => (ok && request.length < 8192 ? '+OK' : '-ERR');
    expect(await failing(chat(), small, ['size/*'])).toEqual(['size/up-to-32-kib']);
  });
});
