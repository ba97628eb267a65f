import { below, type DataFile, quoted } from '../base/index.js';
import { Machine } from './machine.js';
import { hasReply } from './messages.js';
import { COMMON } from './requirements.js';
import type { Manifest } from './types.js';

/** Refuses a machine that would accuse a correct server, or leave a part of itself untested in silence. */
export function checkStates(file: DataFile<Manifest>): void {
  const machine = Machine.of(file.value);
  if (!machine) return;
  const ledTo = new Set([machine.initial]);
  for (const state of ledTo) for (const { from, to } of machine.transitions) if (from === state && to) ledTo.add(to);
  for (const state of machine.states) {
    const at = below('/states', state);
    if (!ledTo.has(state) && file.value.waive?.[COMMON.stateApart] === undefined)
      file.fail(at, `nothing leads from ${quoted(machine.initial)} to this state. Give an operation "to: ${state}".`);
    checkProbe(file, machine, state);
    for (const [side, given] of Object.entries(machine.spec(state).wire ?? {})) {
      if (typeof given === 'string' && file.value.wire?.layout === undefined)
        file.fail(
          below(at, 'wire', side),
          'this names a part of a layout, and there is none. Give a "framing" or a "codec".',
        );
    }
  }
  for (const [name, operation] of Object.entries(file.value.operations)) {
    const at = below('/operations', name);
    const allowing = machine.states.filter((state) => machine.allows(state, name));
    if (operation.closes && operation.to) file.fail(`${at}/to`, 'an operation that closes leads to no state.');
    if (operation.elsewhere && allowing.length === machine.states.length)
      file.fail(`${at}/elsewhere`, 'every state allows this operation. Name those that do under "in".');
    const within = (rules: readonly { in?: string[] }[], key: string, isAllowed: boolean): void => {
      for (const [index, rule] of rules.entries()) {
        const stray = rule.in?.find((state) => allowing.includes(state) !== isAllowed);
        if (stray !== undefined)
          file.fail(
            below(at, key, index, 'in'),
            `${quoted(stray)} ${isAllowed ? 'does not allow' : 'allows'} ${quoted(name)}, so this rule would never be used there.`,
          );
      }
    };
    within(operation.elsewhere ?? [], 'elsewhere', false);
    within(Array.isArray(operation.to) ? operation.to : [], 'to', true);
  }
}

function checkProbe({ value: manifest, fail }: DataFile<Manifest>, machine: Machine, state: string): void {
  const { probe } = machine.spec(state);
  const operation = probe ? manifest.operations[probe] : undefined;
  if (!probe || !operation) return;
  const flaw = [
    !machine.allows(state, probe) && 'this state does not allow it',
    !hasReply(operation) && 'it gets no reply',
    (operation.closes || machine.mayMove(state, probe)) && 'it does not leave the connection as it was',
    operation.generate === false && 'it has "generate: false"',
    operation.onlyWith && 'it has "onlyWith"',
  ].find((each) => typeof each === 'string');
  if (flaw) fail(below('/states', state, 'probe'), `${quoted(probe)} cannot be a probe: ${flaw}.`);
}
