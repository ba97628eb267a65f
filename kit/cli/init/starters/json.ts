import { objectOf, type Starter, withExample } from '../starter.js';

const text = { type: 'string', description: 'Any text.' };

const why = {
  error: { enum: ['malformed', 'unknown', 'invalid', 'failed'], description: 'Why, for programs.' },
  message: { type: 'string', description: 'Why, for people. The wording is free.' },
};

function refusal(request: string, error: string): Starter['faults'][string] {
  return { name: error.toUpperCase(), sentence: `${request} MUST get the error \`${error}\`.`, reply: { error } };
}

const invalid = refusal('A request that lacks a member, or has one of the wrong type,', 'invalid');

export const json: Starter = {
  codec: 'json',
  message: 'a JSON object',
  request: withExample(objectOf({ type: { const: 'echo' }, text }), { type: 'echo', text: 'hello' }),
  reply: withExample(objectOf({ text }), { text: 'hello' }),
  error: withExample(objectOf(why), { error: 'unknown', message: 'No such type' }),
  expect: { text: { $request: '/text' } },
  pad: '/text',
  faults: {
    malformed: refusal('A message that is not JSON', 'malformed'),
    unknownOperation: refusal('A request of an unknown `type`', 'unknown'),
    missingMember: invalid,
    wrongType: invalid,
  },
  unknownRequest: { type: 'dance', text: 'hello' },
  answers: `function handle(request: unknown): EchoReply | ErrorReply {
  if (isEchoRequest(request)) return { text: request.text };
  const { type } = (request ?? {}) as { type?: unknown };
  if (typeof type === 'string' && type !== 'echo') return { error: 'unknown', message: 'No such type' };
  return { error: 'invalid', message: 'A member is missing or has the wrong type' };
}

function refuse({ kind, message }: Fault): ErrorReply {
  return { error: kind === 'malformed' ? 'malformed' : 'failed', message };
}`,
};
