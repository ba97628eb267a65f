import { below, count, sameValue, showValue, valueAt, withBigInts, withValueAt, writeJson } from '../base/index.js';
import type { PreparedProtocol } from '../checks/types.js';
import { connectionOf, replyIds } from '../spec/messages.js';
import { describePattern, fillMessage, matches, type Pattern } from '../spec/pattern/index.js';
import type { Step } from '../spec/types.js';
import { differences, Varying } from './varying.js';

/** A value of the first recording, by its JSON Pointer in the transcript, and what replaces it. */
export interface Edit {
  readonly pointer: string;
  readonly value: unknown;
}

/** Two recordings are not of the same conversation. */
export class ConversationsDiffer extends Error {
  constructor(
    /** Into the first recording. */
    readonly pointer: string,
    message: string,
  ) {
    super(message);
  }
}

/** One request or reply of a transcript. */
interface Item {
  readonly pointer: string;
  readonly connection: number;
  readonly isRequest: boolean;
  /** `send`, `expect`, or their kin for text and hex. */
  readonly form: string;
  readonly value: unknown;
}

const FORMS = ['send', 'sendText', 'sendHex', 'sendRaw', 'expect', 'expectHex'] as const;

function itemsOf(steps: readonly Step[]): Item[] {
  const names: string[] = [];
  return steps.flatMap((step, index): Item[] => {
    const form = FORMS.find((each) => each in step);
    if (!form && !step.expectAnyOrder) return [];
    const name = connectionOf(step);
    const connection = names.includes(name) ? names.indexOf(name) : names.push(name) - 1;
    const pointer = below('/steps', index, form ?? 'expectAnyOrder');
    if (!form) {
      const common = { connection, isRequest: false, form: 'expect' };
      return (step.expectAnyOrder ?? []).map((value, at) => ({ ...common, pointer: below(pointer, at), value }));
    }
    const value = form.endsWith('Hex') ? String(step[form]).replace(/\s/g, '').toLowerCase() : step[form];
    return [{ pointer, connection, isRequest: form.startsWith('send'), form, value }];
  });
}

/**
 * The edits that make the first recording fit the second as well. Throws `ConversationsDiffer`. How requests and replies
 * interleave, and who closes first, is a matter of timing and does not count.
 */
export function compare(first: readonly Step[], second: readonly Step[], prepared: PreparedProtocol): Edit[] {
  return new Comparison(prepared, withBigInts(first), itemsOf(withBigInts(second))).edits();
}

class Comparison {
  readonly #scope;
  readonly #varying: Varying;
  readonly #edits: Edit[] = [];
  /** A client may number its requests anew: the id that each had in the first recording, by connection and new id. */
  readonly #oldIds = new Map<string, unknown>();

  constructor(
    readonly prepared: PreparedProtocol,
    readonly first: readonly Step[],
    /** What the second recording has that is not yet paired. */
    readonly rest: Item[],
  ) {
    this.#scope = { ...prepared.scope(), variables: new Map<string, unknown>() };
    const captured = writeJson(first).matchAll(/"\$capture":"([^"]*)"|\(\?<(\w+)>/g);
    this.#varying = new Varying([...captured].map(([, name, group]) => name ?? group ?? ''));
  }

  edits(): Edit[] {
    for (const item of itemsOf(this.first)) {
      const other = this.#takePartner(item);
      if (item.form !== other.form || (item.form !== 'send' && item.form !== 'expect')) {
        if (item.form !== other.form || !sameValue(item.value, other.value))
          throw unlike(item, '', item.value, other.value);
      } else if (item.isRequest) this.#request(item, this.#valueOf(other));
      else this.#reply(item, this.#valueOf(other));
    }
    if (this.rest.length === 0) return this.#edits;
    const more = `the new recording has ${count(this.rest.length, 'more message')}`;
    const end = below('/steps', this.first.length - 1);
    throw new ConversationsDiffer(end, `${more}, such as ${showValue(this.rest[0]?.value)}`);
  }

  #takePartner({ pointer, connection, isRequest, value }: Item): Item {
    const { manifest } = this.prepared;
    const isAlike = (other: Item): boolean => other.connection === connection && other.isRequest === isRequest;
    const ids = isRequest ? [] : replyIds(manifest, value).filter((id) => id !== undefined);
    const hasItsId = (other: Item): boolean =>
      isAlike(other) && sameValue(replyIds(manifest, this.#valueOf(other))[0], ids[0]);
    const byId = ids.length > 0 ? this.rest.findIndex(hasItsId) : -1;
    const at = byId < 0 ? this.rest.findIndex(isAlike) : byId;
    if (at < 0)
      throw new ConversationsDiffer(pointer, `the new recording lacks this ${isRequest ? 'request' : 'reply'}`);
    return this.rest.splice(at, 1)[0] as Item;
  }

  /** A message of the second recording. A reply gets the id that it would have had in the first. */
  #valueOf({ value, connection, isRequest }: Item): unknown {
    const message = fillMessage(value, this.prepared.scope());
    const [place] = [this.prepared.manifest.ids?.reply ?? []].flat();
    if (isRequest || place === undefined) return message;
    const old = this.#oldIds.get(writeJson([connection, valueAt(message, place)]));
    return old === undefined ? message : withValueAt(message, place, old);
  }

  #request(item: Item, now: unknown): void {
    const was = fillMessage(item.value, this.#scope);
    const place = this.prepared.manifest.ids?.request;
    const [oldId, newId] = place === undefined ? [] : [valueAt(was, place), valueAt(now, place)];
    if (place !== undefined && oldId !== undefined && newId !== undefined) {
      this.#oldIds.set(writeJson([item.connection, newId]), oldId);
      now = withValueAt(now, place, oldId);
    }
    if (sameValue(was, now)) return;
    // A request may have members that are named like matchers. Nothing inside those is made a variable.
    if (writeJson([was, now]).includes('"$')) throw unlike(item, '', was, now);
    const added = differences(now, was, {}).find((each) => each.now === undefined);
    if (added) throw unlike(item, '', was, now);
    for (const difference of differences(was, now, {})) {
      const value = this.#varying.refer(difference);
      if (value === undefined) throw unlike(item, difference.pointer, difference.was, difference.now);
      this.#edits.push({ pointer: item.pointer + difference.pointer, value });
    }
  }

  #reply(item: Item, now: unknown): void {
    if (matches(item.value, now, this.#scope)) return;
    // A refusal in place of a success is another conversation, however alike the two look.
    const { prepared } = this;
    if (prepared.isError(item.value) && !prepared.isError(now)) throw unlike(item, '', item.value, now);
    for (const difference of differences(item.value, now, this.#scope)) {
      const isRefused =
        prepared.isError(now) && !prepared.isError(withValueAt(now, difference.pointer, difference.was));
      const value = isRefused ? undefined : this.#varying.loosen(difference);
      if (value === undefined) throw unlike(item, difference.pointer, difference.was, difference.now);
      this.#edits.push({ pointer: item.pointer + difference.pointer, value });
    }
  }
}

function unlike({ pointer, isRequest }: Item, inside: string, was: Pattern, now: unknown): ConversationsDiffer {
  const what = `the ${isRequest ? 'request' : 'reply'}${inside && `'s ${inside}`}`;
  const before = isRequest ? showValue(was) : describePattern(was);
  const after = now === undefined ? 'missing' : showValue(now);
  return new ConversationsDiffer(pointer + inside, `${what} was ${before}, and is now ${after}`);
}
