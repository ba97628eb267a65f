import { valueAt } from '../base/index.js';
import { replyIds } from '../spec/messages.js';
import type { Manifest } from '../spec/types.js';

/** The requests of one connection that wait for their reply, oldest first. All pairing of replies goes through here. */
export class PendingRequests<Entry extends { readonly request: unknown }> {
  #entries: Entry[] = [];

  constructor(readonly manifest: Manifest) {}

  get all(): readonly Entry[] {
    return this.#entries;
  }

  get oldest(): Entry | undefined {
    return this.#entries[0];
  }

  add(entry: Entry): void {
    this.#entries.push(entry);
  }

  /** The request that a reply names by its id. Where a protocol has no ids, replies come in order. */
  match(reply: unknown): Entry | undefined {
    const { ids } = this.manifest;
    if (!ids) return this.oldest;
    for (const id of replyIds(this.manifest, reply)) {
      const entry = this.#entries.find(({ request }) => valueAt(request, ids.request) === id);
      if (entry) return entry;
    }
    return undefined;
  }

  /** Removes the request that a reply answers. One whose id names none is a wrong reply to the oldest. */
  take(reply: unknown): Entry | undefined {
    const entry = this.match(reply) ?? this.oldest;
    this.remove(entry);
    return entry;
  }

  remove(entry: Entry | undefined): void {
    const at = entry ? this.#entries.indexOf(entry) : -1;
    if (at >= 0) this.#entries.splice(at, 1);
  }

  clear(): void {
    this.#entries = [];
  }
}
