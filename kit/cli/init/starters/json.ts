import { objectOf, type Starter } from '../starter.js';

const text = { type: 'string', description: 'Any text.' };

const invalid = {
  name: 'INVALID',
  sentence: 'A request that lacks a member, or has one of the wrong type, MUST get the error `invalid`.',
  reply: { error: 'invalid' },
};

export const json: Starter = {
  codec: 'json',
  message: 'a JSON object',
  request: { ...objectOf({ type: { const: 'echo' }, text }), examples: [{ type: 'echo', text: 'hello' }] },
  reply: { ...objectOf({ text }), examples: [{ text: 'hello' }] },
  error: {
    ...objectOf({
      error: { enum: ['malformed', 'unknown', 'invalid', 'failed'], description: 'Why, for programs.' },
      message: { type: 'string', description: 'Why, for people. The wording is free.' },
    }),
    examples: [{ error: 'unknown', message: 'No such type' }],
  },
  expect: { text: { $request: '/text' } },
  pad: '/text',
  faults: {
    malformed: {
      name: 'MALFORMED',
      sentence: 'A message that is not JSON MUST get the error `malformed`.',
      reply: { error: 'malformed' },
    },
    unknownOperation: {
      name: 'UNKNOWN',
      sentence: 'A request of an unknown `type` MUST get the error `unknown`.',
      reply: { error: 'unknown' },
    },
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
