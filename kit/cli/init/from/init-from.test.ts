import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { conformance } from '../../../../test/cli/command.js';
import { type Fault, start } from '../../../../test/learn/home-made.js';
import { type Files, scratchFolder } from '../../../../test/scratch-project.js';
import { runKit } from '../../../../test/servers/judge.js';

const COUNT = { type: 'integer', minimum: 0, maximum: 9 };
const tagged = (type: string, members: object) => ({
  type: 'object',
  required: ['type', ...Object.keys(members)],
  properties: { type: { const: type }, ...members },
});
const MESSAGES = {
  QuoteRequest: tagged('quote', { count: COUNT }),
  QuoteResponse: tagged('total', { total: { type: 'integer' } }),
  SaleEvent: tagged('sale', {}),
  Error: tagged('error', {}),
};
const message = (name: string) => ({ name, payload: { $ref: `../common/messages.json#/$defs/${name}` } });
const COMMON = { 'common/messages.json': { $defs: MESSAGES } };

function shop(request) {
  if (request.type !== 'quote') return { type: 'error' };
  return [{ type: 'sale' }, { type: 'total', total: 250 * request.count }];
}

function calculator({ id, method, params }) {
  const count = method === 'quote' ? params.count : params[0];
  if (id === undefined) return undefined;
  return {
    jsonrpc: '2.0',
    id,
    ...(count === 0 ? { error: { code: 7, message: 'None' } } : { result: { total: count } }),
  };
}

const result = { name: 'total', schema: { type: 'object', required: ['total'] } };
const method = {
  params: [{ $ref: '#/components/contentDescriptors/count' }],
  result,
  errors: [{ code: 7, message: 'None' }],
};

async function initFrom(files: Files) {
  const cwd = scratchFolder(files);
  const ended = await conformance(['init', 'shop', '--from', Object.keys(files)[0]], { cwd });
  return { ...ended, root: join(cwd, 'shop') };
}

test.for<[string, Files, typeof shop, string]>([
  [
    'definitions',
    { 'all.json': { definitions: { ...MESSAGES, Quote: COUNT } } },
    shop,
    'QuoteResponse answers QuoteRequest',
  ],
  [
    'a payload that is a choice, whose tags have defaults',
    {
      'a.json': {
        asyncapi: '2.0.0',
        channels: {
          '/': {
            publish: {
              message: {
                payload: {
                  oneOf: [{ properties: { type: { const: 'quote', default: 'quote' } } }, tagged('shutdown', {})],
                },
              },
            },
            subscribe: {
              message: {
                oneOf: Object.entries(MESSAGES)
                  .slice(1)
                  .map(([name, payload]) => ({ name, payload })),
              },
            },
          },
        },
      },
    },
    (request) => shop({ count: 1, ...request }),
    'destroy or end something: shutdown',
  ],
  [
    'AsyncAPI 2',
    {
      'api/shop.yaml': {
        asyncapi: '2.6.0',
        channels: {
          '/': {
            publish: { message: message('QuoteRequest') },
            subscribe: { message: { oneOf: ['QuoteResponse', 'SaleEvent', 'Error'].map(message) } },
          },
        },
      },
      ...COMMON,
    },
    shop,
    'at any time: SaleEvent',
  ],
  [
    'AsyncAPI 3, of the client',
    {
      'api/shop.json': {
        asyncapi: '3.0.0',
        channels: {
          asks: { messages: { a: message('QuoteRequest') } },
          answers: { messages: { a: message('QuoteResponse') } },
          news: { messages: { a: message('SaleEvent') } },
        },
        operations: {
          ask: {
            action: 'send',
            channel: { $ref: '#/channels/asks' },
            reply: { channel: { $ref: '#/channels/answers' } },
          },
          hear: { action: 'receive', channel: { $ref: '#/channels/news' } },
        },
      },
      ...COMMON,
    },
    shop,
    'describes the client',
  ],
  [
    'OpenRPC',
    {
      'rpc.json': {
        openrpc: '1.3.2',
        methods: [
          { name: 'log', params: [] },
          { name: 'quote', paramStructure: 'by-name', ...method },
          { name: 'getQuote', ...method },
          { name: 'shutdown', params: [], result },
        ],
        components: { contentDescriptors: { count: { name: 'count', required: true, schema: COUNT } } },
      },
    },
    calculator,
    'never sent, since by their names they destroy or end something: shutdown',
  ],
])('a project from %s passes a right server, and fails a wrong one', async ([, files, answer, guess]) => {
  const { code, stdout, root } = await initFrom(files);
  expect([code, stdout.includes('To mend')], stdout).toEqual([0, false]);
  expect(stdout).toContain(guess);
  const [name] = Object.keys(files);
  expect(readFileSync(join(root, 'schemas/shop', name))).toEqual(readFileSync(join(root, '..', name)));
  const judged = async (fault?: Fault) => {
    const { target, stop } = await start({ name: '', answer, sessions: [], changes: [] }, fault);
    onTestFinished(stop);
    return runKit({ protocol: root, target, only: ['valid'] });
  };
  const [right, wrong] = await Promise.all([judged(), judged({ change: [/"total":/, '"sum":'] })]);
  expect([right.exitCode, wrong.exitCode], right.summary).toEqual([0, 1]);
});

test.each<[Files, string]>([
  [{ 'a.json': { $defs: { Colour: COUNT } } }, 'a.json: no request was found'],
  [{ 'a.json': { openrpc: '1.3.2', methods: [{ $ref: '#/no' }] } }, 'a.json:5: $ref "#/no" points to nothing'],
  [{ 'a.json': { $defs: { ...MESSAGES, Other: { minimun: 1 } } } }, 'Did you mean "minimum"?\nThe project is in shop.'],
])('a file that gives no working project says why %#', async (files, cause) => {
  expect(await initFrom(files)).toMatchObject({ code: 2, stderr: expect.stringContaining(cause) });
});
