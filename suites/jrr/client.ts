import { type ClientSuite, showBytes, type Watcher } from 'tcp-conformance';

const LINE_BREAKS = ['\r\n', '\n', '\r\n\r\n'].map((text) => Buffer.from(text));

/** A `|` in a field makes two fields, which no reader can tell from two that were meant. */
function reservedIn(text: string, followsJustSend: boolean): string | undefined {
  if (/[\r\n]/.test(text)) return 'a line break';
  if (/#.*[#|]/s.test(text)) return '"#"';
  // A "$" ends the request before its number, and the rest comes as a message of its own.
  return followsJustSend && !text.includes('|') ? '"$"' : undefined;
}

function fields(): Watcher {
  let justSent: Buffer | undefined;
  return (event) => {
    if (event.kind === 'message') {
      justSent = event.operation === 'just-send' ? event.bytes : undefined;
      return 'met';
    }
    if (event.kind !== 'unreadable' || !event.payload) return undefined;
    const reserved = reservedIn(event.payload.toString('latin1'), justSent !== undefined);
    if (reserved === undefined) return undefined;
    return {
      input: showBytes(reserved === '"$"' && justSent ? Buffer.concat([justSent, event.bytes]) : event.bytes),
      expected: 'fields without "|", "#", "$", CR and LF',
      actual: `a field holds ${reserved}`,
    };
  };
}

export const client: ClientSuite = {
  checks: [
    {
      id: 'sent/fields',
      requirement: 'JRR-CLIENT-RESERVED',
      unexercised: 'The client sent no request.',
      watch: fields,
    },
    {
      id: 'stream/line-breaks',
      requirement: 'JRR-CLIENT-LINE-BREAKS',
      unexercised: 'The client never read two responses on one connection.',
      behaviour: {
        input: 'CR and LF between responses',
        before: ({ index }) => (index === 0 ? [] : [LINE_BREAKS[(index - 1) % LINE_BREAKS.length]]),
      },
    },
  ],
};
