import { below, checkEach, type DataFile, didYouMean, quoted, valueAt, writeJson } from '../../base/index.js';
import { encodeText, openSession, type ProtocolOptions, type Wire, WireError } from '../../wire/index.js';
import { checkOptionsIn, checkOptionsRead } from '../check-manifest.js';
import { citedByTranscript } from '../citations.js';
import { allPushes } from '../messages.js';
import { optionComplaint } from '../options.js';
import { checkPattern } from '../pattern/check-pattern.js';
import { fillMessage } from '../pattern/index.js';
import { MATCHER_NAMES } from '../pattern/match.js';
import { placedSteps, stepListsOf, UNIQUE } from '../steps.js';
import type { Manifest, ProtocolSpec, Step, Transcript } from '../types.js';
import { checkStepForms } from './read-transcript.js';

const PUSH_PATTERNS = ['expectPush', 'expectNoPush', 'expectOnePush'];
const PATTERNS = ['expect', 'skipOn', 'expectAnyOrder', ...PUSH_PATTERNS];
const MESSAGES = ['send', 'sendAll', 'sendRaw'];
const NOT_ON_ONE_CONNECTION = ['on', 'reach', 'close', 'expectClose', 'expectServing', 'crash'];
const REFERENCES = ['$var', '$text', '$calc', '$literal'];

/** Checks a transcript that lies outside its protocol's project, as loading does those inside. */
export function checkTranscript(file: DataFile<Transcript>, protocol: ProtocolSpec, options?: ProtocolOptions): void {
  const { id, requirements, manifest, schemas } = protocol;
  // An unknown id would have no sentence and no level, and a server would be blamed for breaking it.
  for (const [pointer, cited] of citedByTranscript(file.value)) {
    if (requirements.has(cited)) continue;
    const hint = didYouMean(cited, requirements.keys()) || ` "conformance list ${id}" shows them.`;
    file.fail(pointer, `${id} has no requirement ${quoted(cited)}.${hint}`);
  }
  checkSteps(file, manifest, Object.keys(schemas.documents), protocol.wire(options ?? file.value.options ?? {}));
}

/** Refuses what could not be played, or would be blamed on the server. `wire` is absent if it needs an option. */
export function checkSteps(
  file: DataFile<Transcript>,
  manifest: Manifest,
  schemaNames: readonly string[],
  wire: Wire | undefined,
): void {
  const { options, onlyWith, state, bare, steps, cleanup = [] } = file.value;
  for (const [member, given] of Object.entries({ options, onlyWith })) {
    for (const [key, value] of Object.entries(given ?? {})) {
      const complaint = optionComplaint(manifest, key, value === true ? undefined : value);
      if (complaint) file.fail(below('', member, key), complaint);
    }
  }
  checkState(file, '/state', manifest);
  if (state !== undefined && bare)
    file.fail('/state', 'a bare connection is brought to no state. Keep one of the two.');
  const surroundings = { file, manifest, schemaNames, wire };
  checkList(
    surroundings,
    cleanup,
    '/cleanup',
    checkList(surroundings, steps, '/steps', capturedOnConnection(manifest)),
  );
}

function checkState(file: DataFile, pointer: string, { id, states = {} }: Manifest): void {
  const state = valueAt(file.value, pointer);
  if (typeof state === 'string' && !Object.hasOwn(states, state))
    file.fail(pointer, `${id} has no state ${quoted(state)}.${didYouMean(state, Object.keys(states))}`);
}

/** What a connection may know before a step is played on it. */
function capturedOnConnection({ handshake, operations }: Manifest): Set<string> {
  const captures = writeJson([handshake ?? [], Object.values(operations).map(({ expect = null }) => expect)]).matchAll(
    /"\$capture":"([^"]+)"|\(\?<(\w+)>/g,
  );
  return new Set([UNIQUE, ...[...captures].map(([, name, group]) => name ?? group ?? '')]);
}

/** The same for the handshake, the reset and the features of a manifest. */
export function checkManifestSteps(
  file: DataFile<Manifest>,
  schemaNames: readonly string[],
  wire: Wire | undefined,
): void {
  for (const [steps, at] of stepListsOf(file.value)) {
    checkStepForms(file, steps, at);
    for (const [step, pointer] of placedSteps(steps, at)) {
      const stray = NOT_ON_ONE_CONNECTION.find((key) => key in step);
      if (stray)
        file.fail(
          below(pointer, stray),
          `"${stray}" has no place here: these steps use one connection, and leave it open.`,
        );
    }
    const known = at === '/handshake' ? new Set([UNIQUE]) : capturedOnConnection(file.value);
    checkList({ file, manifest: file.value, schemaNames, wire }, steps, at, known);
  }
  for (const name of Object.keys(file.value.operations)) {
    const at = below('/operations', name, 'with');
    checkReferences(file, at, capturedOnConnection(file.value), file.value);
    checkOptionsRead(file, at, file.value);
  }
}

interface Surroundings {
  readonly file: DataFile;
  readonly manifest: Manifest;
  readonly schemaNames: readonly string[];
  readonly wire: Wire | undefined;
}

/** Adds what the steps capture to `captured`, and returns that. */
function checkList(
  surroundings: Surroundings,
  steps: readonly Step[],
  list: string,
  captured: Set<string>,
): Set<string> {
  const { file, manifest, schemaNames, wire } = surroundings;
  // After a switch a message has another format, and which one shows only in the conversation.
  const switches = wire?.modeSwitch || Object.values(manifest.states ?? {}).some((state) => state.wire?.client);
  checkEach(placedSteps(steps, list), ([step, at]) => {
    if (valueAt(file.value, `${at}/if`) !== undefined) checkOptionsIn(file, `${at}/if`, manifest);
    if (step.steps) return;
    checkState(file, `${at}/reach`, manifest);
    const aboutPush = PUSH_PATTERNS.find((key) => key in step);
    if (aboutPush && allPushes(manifest).length === 0) {
      file.fail(
        below(at, aboutPush),
        `${manifest.id} has no pushes. List their schemas under "pushes" in its manifest.`,
      );
    }
    for (const key of PATTERNS) checkPattern(file, below(at, key), schemaNames, captured);
    const references = MESSAGES.map((key) => checkReferences(file, below(at, key), captured, manifest));
    checkOptionsRead(file, at, manifest);
    if ('sendRaw' in step && typeof step.sendRaw !== 'string' && !references.includes(true))
      file.fail(`${at}/sendRaw`, 'sendRaw takes text in quotes, a $text or a $calc.');
    if (wire && !switches && !references.includes(true)) checkCarried(file, step, at, wire);
  });
  return captured;
}

/** Returns whether the message depends on a reply. */
function checkReferences(file: DataFile, pointer: string, captured: Set<string>, manifest: Manifest): boolean {
  const value = valueAt(file.value, pointer);
  if (typeof value !== 'object' || value === null) return false;
  const keys = Object.keys(value);
  const matcher = keys.find((key) => MATCHER_NAMES.includes(key));
  if ('$like' in value) {
    const [like, operations] = [String(value.$like), Object.keys(manifest.operations)];
    if (!operations.includes(like))
      file.fail(`${pointer}/$like`, `${quoted(like)} names no operation.${didYouMean(like, operations)}`);
    for (const key of keys)
      if (!valueAt(value, [key, '$absent'])) checkReferences(file, below(pointer, key), captured, manifest);
    return true;
  }
  if (matcher === undefined)
    return keys.map((key) => checkReferences(file, below(pointer, key), captured, manifest)).includes(true);
  if (keys.length > 1 || !REFERENCES.includes(matcher)) {
    const rule = 'A message to send takes only $var, $text, $calc and $literal, each by itself.';
    const mend = 'To send it as it is, put it inside $literal.';
    file.fail(below(pointer, matcher), `${matcher} cannot be sent. ${rule} ${mend}`);
  }
  checkPattern(file, pointer, [], captured);
  return matcher !== '$literal';
}

function checkCarried(file: DataFile, step: Step, at: string, wire: Wire): void {
  const session = openSession(wire, 0);
  try {
    if ('send' in step) session.encode('client', fillMessage(step.send, {}));
    else if (step.sendAll) for (const message of step.sendAll) session.encode('client', fillMessage(message, {}));
    else if (step.sendText !== undefined) session.frame('client', encodeText(step.sendText, wire.client.codec.charset));
  } catch (error) {
    if (!(error instanceof WireError)) throw error;
    file.fail(at, `this message cannot be sent: ${error.message}. Mend it, or give its bytes with sendHex.`);
  }
}
