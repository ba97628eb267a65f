import { below, checkEach, type DataFile, either, memberOf, toBigInt } from '../../base/index.js';
import { connectionOf, OPTION_IN_HEX } from '../messages.js';
import { type CheckedOptions, readChecked } from '../read-checked.js';
import { flatSteps, placedSteps } from '../steps.js';
import type { Step, Transcript } from '../types.js';

const BESIDE_THE_ACTION = ['on', 'if', 'requirement', 'note'];
/** The members that go with some actions only. */
const GOES_WITH: Readonly<Record<string, readonly string[]>> = {
  or: ['expect', 'expectSilence', 'startTls'],
  skipOn: ['expect'],
  times: ['steps'],
  waitMs: ['expect', 'expectPush', 'expectNoPush', 'expectOnePush', 'expectClose', 'expectSilence'],
};

/** Reads a transcript, with the checks that its schema cannot word well. */
export async function readTranscript(path: string, options: CheckedOptions = {}): Promise<DataFile<Transcript>> {
  const file = await readChecked<Transcript>(path, 'transcript', options);
  checkStepForms(file, file.value.steps, '/steps');
  checkStepForms(file, file.value.cleanup ?? [], '/cleanup');
  if (!flatSteps(file.value.steps).some(testsSomething)) {
    const mend = 'Add one, such as expect or expectServing.';
    file.fail('/steps', `no step expects anything, so any server would pass. ${mend}`);
  }
  return file;
}

/** What can be told of a list of steps without its protocol. `at` is its JSON Pointer. */
export function checkStepForms(file: DataFile, steps: readonly Step[], at: string): void {
  const placed = placedSteps(steps, at);
  checkEach(placed, ([step, pointer]) => {
    const [action, extra] = Object.keys(step).filter((key) => !BESIDE_THE_ACTION.includes(key) && !GOES_WITH[key]);
    if (action === undefined) file.fail(pointer, 'this step has no action. Add one, such as send, expect or close.');
    if (extra !== undefined) {
      const cause = `this step has both ${action} and ${extra}, and a step takes one action.`;
      file.fail(below(pointer, extra), `${cause} Begin a new step with "- ${extra}:".`);
    }
    for (const key of ['sendHex', 'expectHex'] as const) {
      const digits = step[key]?.replace(OPTION_IN_HEX, '').replace(/\s/g, '').length ?? 0;
      if (digits % 2 === 1) {
        file.fail(below(pointer, key), `${key} has an odd number of hex digits (${digits}). Each byte takes two.`);
      }
    }
    for (const [key, actions] of Object.entries(GOES_WITH)) {
      if (key in step && !actions.includes(action ?? ''))
        file.fail(below(pointer, key), `"${key}" goes with ${either(actions)}, not with ${action}.`);
    }
    refuseRounded(file, step, pointer);
  });
  refuseUseAfterClose(file, placed);
  refuseLateReach(file, placed);
}

export const testsSomething = (step: Step): boolean =>
  Object.keys(step).some((key) => /^(expect|crash|startTls)/.test(key));

/** The server would be blamed for the silence on a connection that the transcript itself has ended. */
function refuseUseAfterClose(file: DataFile, placed: readonly (readonly [Step, string])[]): void {
  const closedAt = new Map<string, string>();
  for (const [step, pointer] of placed) {
    const name = connectionOf(step);
    if (step.expectServing || step.crash) closedAt.clear();
    else if (step.pause === undefined && !step.close && !step.steps) {
      const closed = closedAt.get(name);
      const mend = 'To open another, give this step a new name, such as "on: second".';
      if (closed) file.fail(pointer, `the connection ${name} has ended on line ${file.line(closed)}. ${mend}`);
    }
    if (!step.if && (step.expectClose || (step.close && step.close !== 'half'))) closedAt.set(name, pointer);
  }
}

function refuseLateReach(file: DataFile, placed: readonly (readonly [Step, string])[]): void {
  const open = new Set<string>();
  for (const [step, pointer] of placed) {
    if (step.reach !== undefined && open.has(connectionOf(step)))
      file.fail(below(pointer, 'reach'), 'reach opens a connection, so it has to be the first step on one.');
    if (step.expectServing || step.crash) open.clear();
    else if (step.pause === undefined && !step.steps) open.add(connectionOf(step));
  }
}

/** A message that is nothing but a number has no holder to keep its digits, and another number would be sent. */
function refuseRounded(file: DataFile, step: Step, pointer: string): void {
  const typed = memberOf(step, 'send');
  if (typeof typed !== 'bigint' || typed === toBigInt(Number(typed))) return;
  const cause = `${typed} is beyond 2^53 and stands in no object or array, so it would be rounded.`;
  file.fail(below(pointer, 'send'), `${cause} Write the message with sendText or sendHex.`);
}
