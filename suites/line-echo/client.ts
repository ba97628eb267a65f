import { type ClientSuite, showBytes, type Watcher } from 'tcp-conformance';

const CR = 0x0d;

/** The wire reads a bare LF too, so only the bytes tell. */
const lineEnds: Watcher = (event) => {
  if (event.kind !== 'message') return undefined;
  if (event.bytes.at(-2) === CR) return 'met';
  return { input: showBytes(event.bytes), expected: 'a line that ends in CRLF', actual: 'it ends in a bare LF' };
};

export const client: ClientSuite = {
  checks: [
    {
      id: 'sent/crlf',
      requirement: 'COM-CLIENT-FRAME',
      unexercised: 'The client sent no line.',
      watch: () => lineEnds,
    },
  ],
};
