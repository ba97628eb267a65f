import type { Starter } from '../starter.js';

export const fixed: Starter = {
  codec: 'text',
  message: 'a verb of 4 letters, then 12 characters of printable ASCII',
  request: { type: 'string', pattern: '^ECHO[ -~]{12}$', examples: ['ECHOhello, world'] },
  reply: { type: 'string', pattern: '^ECHO[ -~]{12}$', examples: ['ECHOhello, world'] },
  error: { type: 'string', pattern: '^FAIL[ -~]{12}$', examples: ['FAILnot an echo.'] },
  expect: { $request: '' },
  faults: { unknownOperation: { name: 'UNKNOWN', sentence: 'A request with an unknown verb MUST get an error.' } },
  unknownRequest: 'JUMPhello, world',
  answers: `function handle(request: unknown): EchoReply | ErrorReply {
  return isEchoRequest(request) ? request : 'FAILnot an echo.';
}

function refuse({ kind }: Fault): ErrorReply {
  return \`FAIL\${kind.padEnd(12)}\`;
}`,
};
