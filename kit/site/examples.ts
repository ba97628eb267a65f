// A message's examples, and how the first of them travels.
import { firstResult, isObject, writeJson } from '../base/index.js';
import { placesOfOperations, statesInReach } from '../checks/routes.js';
import { type Content, html } from '../report/page/markup.js';
import { exactly } from '../spec/pattern/index.js';
import { statesOfMessage } from '../spec/state-wire.js';
import { capabilitiesOf } from '../wire/codecs/capabilities.js';
import type { Side } from '../wire/types.js';
import { type Arrow, diagramWithBytes, message } from './arrows.js';
import { codeBlock } from './highlight.js';
import { DryConnection } from './play/connection.js';
import { attempt, exampleOf } from './play/fitting.js';
import { type DryProtocol, open, streamHeader } from './play/opening.js';
import { arrowsOf } from './play/steps.js';
import { playSteps } from './play/transcript.js';
import { patternCode } from './references.js';

/** A message that a mode switch puts in a format of its own has that only in a conversation. This is the first. */
function switchedInto(dry: DryProtocol, name: string, side: Side): Arrow[] | undefined {
  const { prepared } = dry;
  if (!prepared.wire.modeSwitch) return undefined;
  return firstResult(Object.values(prepared.protocol.transcripts), (transcript) => {
    const arrows = playSteps(dry, transcript.steps, transcript);
    const at = arrows.findIndex(
      ({ from, carried }) => from === side && carried?.isSwitched && prepared.fits(name, carried.value),
    );
    return at < 0 ? undefined : arrows.slice(0, at + 1);
  });
}

/** All that a client sends and waits for on a new connection, up to this request. */
function upToRequest(dry: DryProtocol, name: string, stated: unknown): Arrow[] {
  const { prepared } = dry;
  const [operation, spec] =
    Object.entries(prepared.manifest.operations).find(([, { request }]) => request === name) ?? [];
  const allowing = statesInReach(prepared).find((state) => prepared.in(state).allows(operation ?? ''));
  const state = placesOfOperations(prepared).get(operation ?? '') ?? allowing;
  const opened = open(dry, { state, before: operation });
  const value =
    stated ?? (operation === undefined ? exampleOf(prepared, name) : attempt(() => prepared.sample(operation)));
  // Its `with` holds what a server insists on, such as a password or a token.
  const send = spec?.with && isObject(value) ? { $like: operation } : exactly(value);
  return value === undefined ? [] : [...opened.arrows, ...arrowsOf({ send }, opened)];
}

function fromServer({ prepared }: DryProtocol, name: string, stated: unknown): Arrow[] {
  const states = prepared.machine ? statesOfMessage(prepared.manifest, name) : [];
  const view = prepared.in(states.find((state) => state === prepared.state) ?? states[0]);
  const value = stated ?? exampleOf(prepared, name);
  const carried = value === undefined ? undefined : attempt(() => new DryConnection(view).receive(value));
  return [...streamHeader(view, 'server'), { ...message('server', patternCode(exactly(value))), carried }];
}

export function examples(dry: DryProtocol, name: string, schema: unknown, sides: readonly Side[]): Content {
  const values: unknown[] = isObject(schema) && Array.isArray(schema.examples) ? schema.examples : [];
  const onTheWire = sides.map((side): Content => {
    const arrows =
      switchedInto(dry, name, side) ?? (side === 'client' ? upToRequest : fromServer)(dry, name, values[0]);
    if (!arrows.at(-1)?.carried) return undefined;
    // Where the codec is not JSON, the bytes are the only place that shows how the value is written.
    const isOpen = values.length > 0 && arrows.length === 1 && !capabilitiesOf(dry.prepared.wire[side].codec).json;
    const title = [
      'On the wire',
      sides.length > 1 && `, from the ${side}`,
      arrows.length > 1 && ', on a new connection',
    ];
    return html`<details class="more wire"${isOpen && html` open`}><summary>${title}</summary>${diagramWithBytes(arrows)}</details>`;
  });
  return [values.length > 0 && codeBlock(values.map((value) => writeJson(value)).join('\n'), 'json'), onTheWire];
}
