import { freeWording, objectOf, type Starter, withExample } from '../starter.js';

const text = { type: 'string', description: 'Any text.' };

export const binary: Starter = {
  message: 'a `code` and a `text`. The examples show it as the kit does, with a member for each field',
  request: withExample(objectOf({ code: { const: 1 }, text }), { code: 1, text: 'hello' }),
  reply: withExample(objectOf({ code: { const: 0 }, text }), { code: 0, text: 'hello' }),
  error: withExample(objectOf({ code: { const: 255 }, text: freeWording }), { code: 255, text: 'No such code' }),
  expect: { text: { $request: '/text' } },
  pad: '/text',
  faults: { unknownOperation: { name: 'UNKNOWN', sentence: 'A request with an unknown `code` MUST get an error.' } },
  unknownRequest: { code: 7, text: 'hello' },
  answers: `function handle(request: unknown): EchoReply | ErrorReply {
  return isEchoRequest(request) ? { code: 0, text: request.text } : { code: 255, text: 'No such code' };
}

function refuse({ message }: Fault): ErrorReply {
  return { code: 255, text: message };
}`,
};
