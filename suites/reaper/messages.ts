import type { Outcome, Pattern } from 'tcp-conformance';
import type { ReaperResponse, Register } from '../../generated/reaper/types.js';

/** Send it with `keepId`: ids on `register` stay small. */
export function register(identifier: string | undefined): Register {
  return { type: 'register', id: 0, data: identifier === undefined ? {} : { identifier } };
}

/** The response to the request, with these members in its `data`. */
export function response(members: object = {}): Pattern {
  return { type: 'response', data: { id: { $request: '/id' }, ...members } };
}

export function statusOf(outcome: Outcome): unknown {
  return outcome.kind === 'reply' ? (outcome.value as Partial<ReaperResponse> | null)?.data?.status : undefined;
}
