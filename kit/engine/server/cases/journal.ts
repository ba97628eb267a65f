import { count, shorten, showBytes, showValue } from '../../../base/index.js';
import { operationsToReach } from '../../../checks/routes.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Leaving } from '../../../session/connection.js';
import type { Outcome, Sent } from '../../../session/outcome.js';
import type { Step } from '../../../spec/types.js';
import { Payload } from '../../../wire/index.js';
import { inOwnWords } from './show.js';

/** What a check did, without the engine's own handshakes and follow-ups. It tells the input of a failure. */
export type Action =
  | { readonly did: 'open'; readonly bare: boolean }
  | {
      readonly did: 'send';
      readonly sents: readonly Sent[];
      readonly parts: readonly Buffer[];
      readonly pauseMs: number;
    }
  | { readonly did: 'write'; readonly bytes: Buffer }
  /** `waitMs` is how much longer than the timeout it was waited for. */
  | { readonly did: 'get'; readonly outcome: Outcome; readonly maySkip?: boolean; readonly waitMs?: number }
  | { readonly did: 'leave'; readonly how: Leaving }
  | { readonly did: 'stall' }
  | { readonly did: 'crash' }
  | { readonly did: 'step'; readonly step: Step };

/** `on` numbers the connection. */
export type JournalEntry = Action & { readonly on: number };

const SHOWN_LINES = 12;
/** Of more messages in one write, only the first few are shown. */
const SHOWN_WHOLE = 8;

const LEAVING = {
  fin: 'closes the connection',
  half: 'closes its sending half',
  reset: 'resets the connection',
  abrupt: 'closes the connection without reading',
};

export function describeSent({ request, options, bytes, state }: Sent, protocol: PreparedProtocol): string {
  const prepared = protocol.in(state);
  const { codec } = prepared.wire.client;
  if (options.write) return prepared.show('client', bytes) + (options.fault?.how ? `\n(${options.fault.how})` : '');
  const own = request instanceof Payload || options.spell || options.fault ? undefined : inOwnWords(prepared, request);
  if (own !== undefined) return own;
  if (codec.charset === undefined && !options.frame) {
    return (request instanceof Payload ? '' : `${showValue(request)}\n`) + prepared.show('client', bytes);
  }
  if (request instanceof Payload) {
    const { content } = request;
    if (content.length === 0) return 'an empty payload';
    return typeof content === 'string' ? shorten(content) : showBytes(content);
  }
  if (options.spell) return shorten(options.spell(request)).replace(/[\t\n\r]/g, (gap) => showBytes(Buffer.from(gap)));
  if (prepared.layout && codec.charset && typeof request !== 'string') return showBytes(bytes);
  const readsAsText = codec.charset === 'utf-8' && !prepared.isJson && typeof request !== 'string';
  return readsAsText ? shorten(codec.encode(request).toString()) : showValue(request);
}

function describeEntry(entry: JournalEntry, prepared: PreparedProtocol): string[] {
  switch (entry.did) {
    case 'open':
      return entry.bare ? ['(the client connects)'] : [];
    case 'write':
      return [`the bytes ${prepared.show('client', entry.bytes)}`];
    case 'leave':
      return [`(the client ${LEAVING[entry.how]})`];
    case 'stall':
      return ['(the client reads nothing for a while)'];
    case 'crash':
      return ['(the server is killed with SIGKILL, and started again)'];
    case 'step': {
      const { reach, startTls } = entry.step;
      if (reach === undefined) return startTls ? ['(the client starts TLS)'] : [];
      const route = operationsToReach(prepared, reach);
      return [`(in the state ${reach}${route.length > 0 ? `, after ${route.join(', ')}` : ''})`];
    }
    case 'send': {
      const { sents, parts, pauseMs } = entry;
      const named = sents.length > SHOWN_WHOLE ? sents.slice(0, 3) : sents;
      const lines = [...new Set(named.map((sent) => describeSent(sent, prepared)))];
      const size = parts.reduce((sum, part) => sum + part.length, 0);
      const sizes = parts.length === 2 ? ` of ${parts[0]?.length} and ${parts[1]?.length} bytes` : '';
      const more = named.length < sents.length && lines.length > 1 ? 'and more: ' : '';
      if (sents.length > 1) lines.push(`(${more}${sents.length} messages back to back)`);
      if (parts.length > 1) lines.push(`(sent in ${parts.length} parts${sizes}, ${Math.round(pauseMs)} ms apart)`);
      else if (sents[0]?.options.frame)
        lines.push(`(framed as ${prepared.show('client', parts[0] ?? Buffer.alloc(0))})`);
      else if (size > 1000) lines.push(`(${count(size, 'byte')} on the wire)`);
      return lines;
    }
    default:
      return [];
  }
}

export function describeInput(journal: readonly JournalEntry[], prepared: PreparedProtocol): string {
  // What comes before a flood only measures the server.
  const from = Math.max(0, journal.findIndex(({ did }) => did === 'stall') - 1);
  const told = journal.slice(from).map((entry) => ({ ...entry, lines: describeEntry(entry, prepared) }));
  const shown = told.filter(({ did, lines }) => did !== 'crash' && lines.length > 0);
  const numbers = [...new Set(shown.map(({ on }) => on))];
  const all = told.flatMap(({ did, on, lines }) =>
    numbers.length > 1 && did !== 'crash' ? lines.map((line) => `[${numbers.indexOf(on) + 1}] ${line}`) : lines,
  );
  const lines = from > 0 ? [...new Set(all)] : all;
  if (lines.length === 0) return '(the client connects)';
  const dropped = lines.length - SHOWN_LINES;
  return (dropped > 0 ? [`(${count(dropped, 'earlier line')})`, ...lines.slice(dropped)] : lines).join('\n');
}
