import { objectOf, type Starter } from '../starter.js';

const text = { type: 'string', pattern: '^[ -~]*$', description: 'Printable ASCII.' };

export const xml: Starter = {
  codec: 'xml',
  message: 'a `message` element. The examples show it as the kit does: `<a><b>x</b></a>` is `{ "a": { "b": "x" } }`',
  request: {
    ...objectOf({ message: objectOf({ type: { const: 'echo' }, text }) }),
    examples: [{ message: { type: 'echo', text: 'hello' } }],
  },
  reply: { ...objectOf({ message: objectOf({ text }) }), examples: [{ message: { text: 'hello' } }] },
  error: {
    ...objectOf({ message: objectOf({ error: { type: 'string', description: 'Why. The wording is free.' } }) }),
    examples: [{ message: { error: 'Not an echo request' } }],
  },
  expect: { message: { text: { $request: '/message/text' } } },
  pad: '/message/text',
  faults: {
    malformed: { name: 'MALFORMED', sentence: 'A message that is not well-formed XML MUST get an error.' },
    unknownOperation: { name: 'UNKNOWN', sentence: 'A request of an unknown `type` MUST get an error.' },
    missingMember: { name: 'MISSING', sentence: 'A request that lacks an element MUST get an error.' },
  },
  unknownRequest: { message: { type: 'dance', text: 'hello' } },
  answers: `function handle(request: unknown): EchoReply | ErrorReply {
  return { message: isEchoRequest(request) ? { text: request.message.text } : { error: 'Not an echo request' } };
}

function refuse({ message }: Fault): ErrorReply {
  return { message: { error: message } };
}`,
};
