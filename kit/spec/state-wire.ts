// How a state changes the wire.
import type { WireSpec } from '../../generated/kit/manifest.js';
import type { Side } from '../wire/types.js';
import { Machine } from './machine.js';
import type { Manifest } from './types.js';

/** The sides that write in a way of their own in the state. */
export function sidesChangedIn({ states }: Manifest, state: string | undefined): Side[] {
  return Object.keys(states?.[state ?? '']?.wire ?? {}) as Side[];
}

/** The manifest's `wire` as it is in the state. */
export function wireSpecIn(manifest: Manifest, state: string | undefined): WireSpec {
  let wire = manifest.wire ?? {};
  for (const side of sidesChangedIn(manifest, state)) {
    const given = manifest.states?.[state ?? '']?.wire?.[side];
    const layout = typeof wire.layout === 'object' ? wire.layout : undefined;
    const isPart = typeof given === 'string';
    wire = {
      ...wire,
      ...(layout && { layout: { ...layout, [side]: isPart ? given : undefined } }),
      ...(!isPart && { [side]: { ...wire[side], ...given } }),
    };
  }
  return wire;
}

/** The states in which a side may send the message. One that belongs to no operation or state may come in any. */
export function statesOfMessage(manifest: Manifest, name: string): readonly string[] {
  const machine = new Machine(manifest);
  const usedIn = (state: string): boolean =>
    machine.spec(state).pushes?.includes(name) ||
    machine.allowedIn(state).some((each) => {
      const { request, reply } = manifest.operations[each] ?? {};
      return request === name || reply === name;
    });
  const using = machine.states.filter(usedIn);
  return using.length > 0 && name !== manifest.error ? using : machine.states;
}
