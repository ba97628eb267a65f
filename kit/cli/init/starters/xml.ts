import { freeWording, objectOf, type Starter, withExample } from '../starter.js';

const text = { type: 'string', pattern: '^[ -~]*$', description: 'Printable ASCII.' };

const messageOf = (members: object, message: object) =>
  withExample(objectOf({ message: objectOf(members) }), { message });

export const xml: Starter = {
  codec: 'xml',
  message: 'a `message` element. The examples show it as the kit does: `<a><b>x</b></a>` is `{ "a": { "b": "x" } }`',
  request: messageOf({ type: { const: 'echo' }, text }, { type: 'echo', text: 'hello' }),
  reply: messageOf({ text }, { text: 'hello' }),
  error: messageOf({ error: freeWording }, { error: 'Not an echo request' }),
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
