import type { Members } from 'tcp-conformance/reference';
import type { BoardReply } from '../../generated/services/types.js';
import { booleanField, ServiceFailure, stringField } from './fields.js';
import { fitsReply } from './wire.js';

export interface Entry {
  readonly name: string;
  readonly story: string;
}

/** Where entries are kept. */
export interface Board {
  readonly entries: readonly Entry[];
  /** Returns once the entry would outlast a crash. It is synchronous, so no other request can come between. */
  append(entry: Entry): void;
}

function view(entries: readonly Entry[]): BoardReply {
  return {
    type: 'storyboard',
    ok: true,
    storyboard: entries.map((entry) => entry.story),
    users: entries.map((entry) => entry.name),
  };
}

export function storyboard(board: Board, request: Members): BoardReply {
  if (booleanField(request, 'view')) return view(board.entries);
  const entry = { name: stringField(request, 'name'), story: stringField(request, 'story') };
  if (board.entries.some(({ name }) => name === entry.name)) {
    throw new ServiceFailure('That name is on the storyboard already');
  }
  const reply = view([...board.entries, entry]);
  if (!fitsReply(reply)) throw new ServiceFailure('The storyboard is too full for this entry');
  board.append(entry);
  return reply;
}
