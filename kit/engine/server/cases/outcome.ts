import { count, either, sameValue, showBytes, showValue } from '../../../base/index.js';
import { ANY_REPLY, CLOSED, IGNORED, type Rule, UNREADABLE } from '../../../checks/rule.js';
import type { PreparedProtocol } from '../../../checks/types.js';
import type { Outcome, Reply } from '../../../session/outcome.js';
import { allPushes } from '../../../spec/messages.js';
import { describePattern, matches, type Pattern, type Scope } from '../../../spec/pattern/index.js';
import { capabilitiesOf } from '../../../wire/codecs/capabilities.js';
import { layoutOf } from '../../../wire/layout/format.js';

/** A push in a state without it is taken for a reply, and would puzzle a reader. */
function asPush({ value, sent }: Reply, prepared: PreparedProtocol): string {
  const view = prepared.in(sent?.state);
  const push = allPushes(view.manifest).find((name) => !view.pushes.includes(name) && view.fits(name, value));
  return push && sent ? `\nit fits ${push}, which a server may not push in the state ${view.state}` : '';
}

export function describeOutcome(outcome: Outcome, prepared: PreparedProtocol): string {
  const { codec } = prepared.wire.server;
  const isBinary = codec.charset === undefined;
  const after = (unfinished: Buffer): string => {
    if (unfinished.length === 0) return '';
    const why = capabilitiesOf(codec).whyUnfinished?.(unfinished);
    return `, after ${count(unfinished.length, 'byte')} that make no whole message: ${prepared.show('server', unfinished)}${why ? `\n${why}` : ''}`;
  };
  switch (outcome.kind) {
    case 'reply':
      // The members that a layout makes of a line are not what a server's author wrote.
      return (
        showValue(outcome.value) +
        asPush(outcome, prepared) +
        (isBinary || (layoutOf(codec) && typeof outcome.value === 'object')
          ? `\n${prepared.show('server', outcome.bytes)}`
          : '')
      );
    case 'garbled':
      return `${isBinary ? prepared.show('server', outcome.bytes) : showBytes(outcome.payload ?? outcome.bytes)}\n${outcome.reason}`;
    case 'ignored':
      return 'no reply: the next request was answered first';
    case 'closed':
      return `the server ${outcome.reset ? 'reset' : 'closed'} the connection${after(outcome.unfinished)}`;
    case 'timeout': {
      const [missing, last] = outcome.forPush ? ['such push', 'did not fit'] : ['reply', 'was no reply'];
      const instead =
        outcome.lastPush === undefined ? '' : `\nthe last message ${last}: ${showValue(outcome.lastPush)}`;
      return `no ${missing} within ${Math.round(outcome.waitedMs)} ms${after(outcome.unfinished)}${instead}`;
    }
  }
}

export function describeAllowed(allow: readonly Pattern[]): string {
  const named = (allowed: Pattern): string => {
    if (sameValue(allowed, ANY_REPLY)) return 'a reply';
    return allowed === IGNORED ? 'no reply' : allowed === CLOSED ? 'a close' : describePattern(allowed);
  };
  return either(allow.filter((allowed) => allowed !== UNREADABLE).map(named));
}

/** What sort of answer it is: for a reply, which of the protocol's schemas accept it. */
export function sortOf(outcome: Outcome, { manifest, protocol }: PreparedProtocol): string {
  if (outcome.kind !== 'reply') return outcome.kind;
  const schemas = new Set([manifest.error, ...Object.values(manifest.operations).map(({ reply }) => reply)]);
  return `reply ${[...schemas].filter((name) => name && protocol.schemas.validator(name)(outcome.value))}`;
}

export function meets(rule: Rule, outcome: Outcome, scope: Scope): boolean {
  if (rule.when !== undefined && !(outcome.kind === 'reply' && matches(rule.when, outcome.value, scope))) return true;
  switch (outcome.kind) {
    case 'reply':
      return rule.allow.some((pattern) => matches(pattern, outcome.value, scope));
    case 'ignored':
      return rule.allow.includes(IGNORED);
    case 'closed':
      return rule.allow.includes(CLOSED);
    case 'garbled':
      return outcome.payload !== undefined && rule.allow.includes(UNREADABLE);
    case 'timeout':
      return false;
  }
}
