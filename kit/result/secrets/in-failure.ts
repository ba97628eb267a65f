import { mapMembers } from '../../base/index.js';
import type { TraceEvent } from '../../session/trace.js';
import type { ConfiguredProtocol } from '../../spec/configured-protocol.js';
import { showChunk } from '../../wire/show.js';
import type { Wire } from '../../wire/types.js';
import type { FailedEdge, Failure } from '../result.js';
import { hideInTranscript } from './in-transcript.js';
import type { Secrets } from './secrets.js';

/** The failure as a report may have it. Its transcript goes if it could not repeat the failure without a secret. */
export function hideInFailure(failure: Failure, secrets: Secrets, protocol: ConfiguredProtocol): Failure {
  if (secrets.isEmpty) return failure;
  const { transcript, edges, note, output, conversation, answers, history, ...rest } = failure;
  const inTexts = <Row extends object>(row: Row): Row =>
    mapMembers(row, (member) => (typeof member === 'string' ? secrets.hide(member, 'data') : member)) as Row;
  const hidden = transcript && hideInTranscript(transcript, secrets, protocol);
  return {
    ...hideInFacts(rest, secrets),
    ...(edges && { edges: edges.map((edge) => hideInFacts(edge, secrets)) }),
    ...(note !== undefined && { note: secrets.hide(note, 'prose') }),
    ...(output !== undefined && { output: secrets.hide(output, 'data') }),
    ...(answers && { answers: answers.map(inTexts) }),
    ...(history && { history: history.map(inTexts) }),
    conversation: hideInConversation(conversation, secrets, protocol.wire),
    ...(hidden?.isExact && { transcript: hidden.transcript }),
  };
}

/** An input is what was sent, but for lines such as "(the client connects)" or "reader connects, with a will". */
const isSentence = (line: string): boolean =>
  /^(\[\d+\] )?\(?[a-z]+,? [a-z]+,? ["\w]/.test(line) && !/\\[rnx]/.test(line);

function hideInFacts<Facts extends Omit<FailedEdge, 'id'>>(facts: Facts, secrets: Secrets): Facts {
  const { input, expected, actual } = facts;
  const lines = input.split('\n').map((line) => secrets.hide(line, isSentence(line) ? 'prose' : 'data'));
  return {
    ...facts,
    input: lines.join('\n'),
    ...(expected !== undefined && { expected: secrets.hide(expected, 'prose') }),
    actual: secrets.hide(actual, 'prose'),
  };
}

/** Each direction of each connection is searched as a whole, since a secret may be spread over several chunks. */
function hideInConversation(events: readonly TraceEvent[], secrets: Secrets, wire: Wire): TraceEvent[] {
  const streamOf = ({ connection, from }: TraceEvent): string => `${connection} ${from}`;
  const bytesOf = ({ hex = '' }: TraceEvent): Buffer => Buffer.from(hex, 'hex');
  const unshown = new Map<string, Buffer>();
  return events.map((event) => {
    if (event.hex === undefined) return event;
    const stream = streamOf(event);
    const own = bytesOf(event);
    const rest =
      unshown.get(stream) ??
      secrets.hideBytes(Buffer.concat(events.filter((each) => streamOf(each) === stream).map(bytesOf)));
    unshown.set(stream, rest.subarray(own.length));
    // By itself too: its edges may be cuts, and a short secret may stand alone only there.
    const alone = secrets.hideBytes(own);
    const hidden = Buffer.from(own.map((byte, at) => (alone[at] === byte ? (rest[at] ?? byte) : (alone[at] ?? byte))));
    if (hidden.equals(own)) return event;
    return {
      ...event,
      hex: hidden.toString('hex'),
      text: showChunk(wire[event.from], hidden, event.length ?? own.length),
    };
  });
}
