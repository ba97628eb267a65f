import { count, showValue } from '../../../base/index.js';
import { DEFAULTS } from '../../options.js';
import type { ClientRun } from '../launch.js';
import type { ClientOptions } from '../options.js';
import { showsAReply } from './output.js';

const NO_INPUT =
  "Its standard input is empty. If it asks for any, give that in the command: --start 'client < input.txt'.";

/** Why the run against a plain server is nothing that other runs can be compared with. Undefined if it is. */
export function troubleWith(plain: ClientRun, address: string, options: ClientOptions): string | undefined {
  const lines = complaintsAbout(plain, address, options);
  if (!lines) return undefined;
  const { lastTurn } = plain.server.activity;
  const last = lastTurn && `The kit last answered ${showValue(lastTurn.request)} with ${showValue(lastTurn.reply)}.`;
  return [...lines, ...(last ? [last] : []), ...outputOf(plain)].join('\n');
}

/** For a later run, which then tests nothing. */
export function describeAbsence(run: ClientRun, check: string): string {
  const how = run.ending === 'exited' ? (run.error ?? 'exited with code 0') : 'did not exit';
  return [`The client connected in its first run, but not in the run for ${check}. It ${how}.`, ...outputOf(run)].join(
    '\n',
  );
}

function outputOf({ output }: ClientRun): string[] {
  return output === '' ? [] : ['Its output:', ...output.split('\n').map((line) => `| ${line}`)];
}

function complaintsAbout(plain: ClientRun, address: string, options: ClientOptions): string[] | undefined {
  const { start, startTimeout = DEFAULTS.startTimeoutMs } = options;
  const { ending, error, responsive, output } = plain;
  const { connections, firstByteAt, requests, replies, askedAgain } = plain.server.activity;
  const ended = ending === 'exited' ? (error ?? 'exited with code 0') : 'did not exit';
  const mayWantInput = output === '' && error !== undefined ? [] : [NO_INPUT];
  if (connections === 0) {
    const how = ending === 'exited' ? `It ${ended}.` : `The kit waited ${startTimeout} ms (--start-timeout).`;
    const knowsPort = typeof start !== 'string' || start.includes('{port}') || address.startsWith('unix:');
    const hint = knowsPort ? [] : ['Write {port} in the command, or name the port that it uses with --listen.'];
    return [`The client never connected to ${address}. ${how}`, ...hint];
  }
  if (firstByteAt === undefined) return [`The client connected, sent nothing, and ${ended}.`, ...mayWantInput];
  const after = `after ${count(requests, 'message')}`;
  if (error !== undefined) {
    return [
      `The client ${error} against a plain server, ${after}. It has to get through that run first.`,
      ...(/\bEOF|NoSuchElement|end of (file|input)/i.test(output) ? [NO_INPUT] : []),
    ];
  }
  if (ending !== 'silent' || replies === 0 || askedAgain || responsive || showsAReply(plain)) return undefined;
  return [
    `The client went silent against a plain server, ${after}, and nothing shows that it read a reply.`,
    'It may be waiting for a close, or for more bytes than the reply has. If it is only slow, raise --timeout.',
  ];
}

export function describeUnexited({ ending, server }: ClientRun): string {
  const sent = count(server.activity.requests, 'message');
  return ending === 'silent'
    ? `The client went silent after ${sent} and did not exit, so the kit ended each run. If it had more to send, raise --timeout.`
    : `The client did not stop sending, so the kit ended the plain run after ${sent}, and each other once it had got as far.`;
}
