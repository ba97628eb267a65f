import { isObject } from '../../../base/index.js';
import { type Names, requirementId, Slugs } from '../../../project/draft/names.js';
import { objectOf } from '../starter.js';
import { about, type Outline, type OutlinedOperation } from './outline.js';
import type { Part } from './source.js';

const VERSION = { const: '2.0' };
const ID = { type: ['integer', 'string'] };
const ANY_ID = { type: ['number', 'string', 'null'] };

const ERROR = {
  title: 'ErrorReply',
  ...objectOf({
    jsonrpc: VERSION,
    id: ANY_ID,
    error: objectOf({ code: { type: 'integer' }, message: { type: 'string' } }),
  }),
  examples: [{ jsonrpc: '2.0', id: 1, error: { code: -32601, message: 'Method not found' } }],
};

const schemaOf = (descriptor: Part): object =>
  descriptor.member('schema').value === undefined ? {} : descriptor.member('schema').ref;
const isRequired = (param: Part): boolean => param.at('required').value === true;

/** `strictly` makes every parameter be there. */
function paramsOf(params: readonly Part[], strictly: boolean) {
  const needed = params.filter((param) => strictly || isRequired(param));
  const nameOf = (param: Part): string => param.text('name') ?? param.key;
  const least = params.findLastIndex((param) => needed.includes(param)) + 1;
  const properties = Object.fromEntries(params.map((param) => [nameOf(param), schemaOf(param)]));
  const items = params.length > 0 ? { items: params.map(schemaOf) } : {};
  return {
    'by-position': { type: 'array', ...items, ...(least > 0 && { minItems: least }), maxItems: params.length },
    'by-name': {
      type: 'object',
      required: needed.map(nameOf),
      properties,
      ...(params.length === 0 && { maxProperties: 0 }),
    },
  };
}

/** The document's examples of a method as requests. Those that leave a parameter out are of no use by position. */
function examplesOf(method: Part, byName: boolean): object[] {
  const names = method.at('params').parts.map((param) => param.text('name'));
  return method.at('examples').parts.flatMap((pairing) => {
    const values = pairing.at('params').parts.map((example) => example.member('value').value);
    if (values.length !== names.length || values.includes(undefined)) return [];
    const params = byName ? Object.fromEntries(names.map((name, at) => [name, values[at]])) : values;
    return {
      jsonrpc: '2.0',
      ...(method.at('result').value !== undefined && { id: 1 }),
      method: method.text('name'),
      params,
    };
  });
}

export function fromOpenRpc(top: Part, names: Names): Outline {
  const slugs = new Slugs(['error', 'parse-error', 'no-method']);
  const schemas: Record<string, object> = { 'error.json': ERROR };
  const methods = top.at('methods').parts;
  const structureOf = (method: Part): string => method.text('paramStructure') ?? 'either';
  const allOptional = (method: Part): boolean =>
    method.at('params').parts.every((param) => param.at('required').value === undefined);

  const operations = methods.map((method): [string, OutlinedOperation] => {
    const label = method.text('name') ?? method.file.fail(method.pointer, 'this method has no "name".');
    const name = slugs.take(label, 'method');
    const [params, structure, result] = [method.at('params').parts, structureOf(method), method.at('result')];
    const sent = structure === 'by-name' ? structure : 'by-position';
    const forms = paramsOf(params, false);
    const hasReply = isObject(result.value);
    const examples = examplesOf(method, sent === 'by-name');
    const members = { jsonrpc: VERSION, ...(hasReply && { id: ID }), method: { const: label } };
    schemas[`${name}-request.json`] = {
      ...objectOf({ ...members, params: structure === 'either' ? { anyOf: Object.values(forms) } : forms[sent] }),
      required: [...Object.keys(members), ...(params.some(isRequired) ? ['params'] : [])],
      ...(examples.length > 0 && { examples }),
    };
    if (hasReply) schemas[`${name}-reply.json`] = objectOf({ jsonrpc: VERSION, id: ANY_ID, result: schemaOf(result) });
    const codes = method.at('errors').parts.map((error) => ({ error: { code: error.member('code').value } }));
    const { type, minItems, required } = paramsOf(params, allOptional(method))[sent] as Record<string, unknown>;
    const operation = {
      label,
      description: method.text('summary'),
      request: `${name}-request.json`,
      reply: hasReply ? `${name}-reply.json` : undefined,
      refusals: hasReply && codes.length > 0 ? [{ if: 'true', mayServe: true, replies: codes }] : undefined,
      generate: {
        required: ['params'],
        properties: {
          ...(hasReply && { id: { type: 'integer', minimum: 1, maximum: 2 ** 31 - 1 } }),
          params: { type, minItems, required },
        },
      },
    };
    return [name, operation as OutlinedOperation];
  });

  const labels = (keep: (method: Part) => boolean): string[] =>
    methods.filter((each) => each.at('params').parts.length > 0 && keep(each)).map((each) => each.text('name') ?? '');
  const [parseError, noMethod] = ['parse-error', 'no-method'].map((slug) => requirementId(names, slug)) as [
    string,
    string,
  ];
  return {
    operations: new Map(operations),
    pushes: [],
    error: 'error.json',
    schemas,
    manifest: {
      ids: { request: '/id', reply: '/id' },
      faults: {
        malformed: [{ requirement: parseError, replies: [{ error: { code: -32700 } }] }],
        unknownOperation: [
          { when: { member: ['/method'] }, requirement: noMethod, replies: [{ error: { code: -32601 } }] },
        ],
        // A list is a batch.
        notAnObject: [{ free: true }],
        // Without its id, a call is a notification.
        missingMember: [{ when: { member: ['/id'] }, send: false }],
        wrongType: [{ when: { member: ['/id'] }, send: false }],
      },
      waive: { 'COM-JSON-UNKNOWN': 'JSON-RPC does not say whether a request may have further members.' },
    },
    sections: [
      {
        title: 'Errors',
        examples: ['error.json'],
        requirements: [
          { id: parseError, sentence: 'A message that is not JSON MUST get the error -32700.' },
          { id: noMethod, sentence: 'A call of a method that the server does not have MUST get the error -32601.' },
        ],
      },
    ],
    guesses: [
      ...about(
        labels((each) => structureOf(each) === 'either'),
        (list) => `Parameters are sent by position, where the document allows either way: ${list}.`,
      ),
      ...about(
        labels(allOptional),
        (list) => `Every parameter is sent, where the document does not say which are required: ${list}.`,
      ),
    ],
  };
}
