import { count, isObject, itemsOf, memberOf, memo, showValue } from '../../base/index.js';
import { WireError } from '../wire-error.js';
import { byteCount, describeValue, quoted } from '../wording.js';
import { Marks } from './marks.js';
import { bitsIn, chunkOf, type Piece, setMeasure, unwritable } from './pieces.js';
import type { Bits } from './scalars/scalar.js';
import {
  type Choice,
  DEEPEST,
  type Field,
  isObjectAlways,
  isOptional,
  type Layout,
  membersOf,
  type Path,
  type Repeat,
  type Sequence,
} from './tree.js';

const namesOf = memo(membersOf);
const namesIn = memo(({ fields }: Sequence): string[] => fields.flatMap(namesOf));
const namesAmong = memo((branches: Choice['branches']): string[] => branches.flatMap(({ body }) => namesIn(body)));

/** Turns one message into pieces. */
class MessageWriter {
  readonly pieces: Piece[] = [];
  readonly #marks = new Marks();
  /** The members that have been written of the object in hand. */
  #written: string[] = [];
  /** Sizes that the layout fixes. They are known only once every length is. */
  readonly #fixedSizes: (() => void)[] = [];
  #depth = 0;

  message(root: Sequence, value: unknown): void {
    this.#scope(root, value, []);
    for (const verify of this.#fixedSizes) verify();
  }

  /** A message, an item or a level of recursion. Its computed fields depend on nothing outside it. */
  #scope(body: Sequence, value: unknown, path: Path): void {
    const [marks, marked, start] = [this.#marks, this.#marks.length, this.pieces.length];
    this.#value(body, value, path);
    for (const mark of marks.since(marked)) {
      const [{ computation }, piece] = [mark.field, this.pieces[mark.start]];
      if (!computation || !piece || mark.value === undefined) continue;
      const target = computation.kind === 'checksum' ? undefined : marks.named(computation.target);
      if (computation.kind === 'checksum') piece.span = marks.covered(computation, start, mark);
      else if (computation.kind === 'size') piece.span = [target?.start ?? 0, target?.end ?? 0];
      else if (computation.kind === 'count') setMeasure(piece, (target?.value as unknown[] | undefined)?.length ?? 0);
      else piece.chunk = chunkOf(piece.field, piece.path, target?.value !== undefined);
    }
    marks.forgetSince(marked);
  }

  /** A sequence that has a value of its own, or with `isObjectDue` an object that may be empty. */
  #value(body: Sequence, value: unknown, path: Path, isObjectDue = body.yields === 'members'): void {
    if (body.yields === 'nothing' && !isObjectDue && (value ?? null) !== null)
      throw unwritable(path, `expected null, not ${describeValue(value)}`);
    if (!isObjectDue) {
      this.#sequence(body, value, path);
      return;
    }
    if (!isObject(value)) throw unwritable(path, `expected an object, not ${describeValue(value)}`);
    const outer = this.#written;
    const written: string[] = [];
    this.#written = written;
    try {
      this.#sequence(body, value, path);
    } finally {
      this.#written = outer;
    }
    const extra = Object.keys(value).find((name) => value[name] !== undefined && !written.includes(name));
    if (extra !== undefined) throw unwritable(path, `the layout has no place for ${quoted(extra)} in this message`);
  }

  /** `given` is the object that holds its members, or else its one value. */
  #sequence({ fields }: Sequence, given: unknown, outer: Path): void {
    for (const field of fields) {
      const { member, label, yields } = field;
      const path = label === undefined ? outer : [...outer, label];
      const value = member === undefined ? (yields === 'nothing' ? field.constant : given) : memberOf(given, member);
      const start = this.pieces.length;
      const isThere = this.#isThere(field, given);
      if (isThere) {
        if (member !== undefined && value === undefined) throw unwritable(path, 'it is missing');
        if (member !== undefined) this.#written.push(member);
        this.#shape(field, value, path);
        if (field.size !== undefined) this.#demandSize(field.size, start, path);
      }
      if (field.isWatched) this.#marks.add(field, isThere ? (value ?? null) : undefined, start, this.pieces.length);
    }
  }

  #isThere(field: Field, given: unknown): boolean {
    if (!this.#marks.allow(field)) return false;
    if (!isOptional(field)) return true;
    if (field.yields !== 'members') return field.yields === 'value' && (given ?? null) !== null;
    return namesOf(field).some((name) => memberOf(given, name) !== undefined);
  }

  #demandSize(size: number, start: number, path: Path): void {
    const end = this.pieces.length;
    this.#fixedSizes.push(() => {
      const actual = bitsIn(this.pieces, start, end) / 8;
      if (actual !== size)
        throw unwritable(path, `it takes ${byteCount(size)}, and this value has ${byteCount(actual)}`);
    });
  }

  #shape(field: Field, value: unknown, path: Path): void {
    const { shape } = field;
    if (shape.kind === 'scalar') {
      this.pieces.push({ field, path, value, chunk: field.computation ? undefined : chunkOf(field, path, value) });
    } else if (shape.kind === 'repeat') this.#repeat(field, shape, value, path);
    else if (shape.kind === 'group') this.#body(field, shape.body, value, path);
    else if (shape.kind === 'choice') this.#choice(field, shape, value, path);
    else this.#recursion(shape.body(), value, path);
  }

  #body(field: Field, body: Sequence, value: unknown, path: Path): void {
    const { shape, yields, member } = field;
    if (yields === 'nothing' || (yields === 'members' && member === undefined)) this.#sequence(body, value, path);
    else this.#value(body, value, path, body.yields === 'members' || isObjectAlways(shape));
  }

  #choice(field: Field, choice: Choice, value: unknown, path: Path): void {
    if (!choice.tag) {
      this.#firstForm(field, choice, value, path);
      return;
    }
    const chosen = this.#marks.caseOf(choice);
    if (!chosen)
      throw unwritable(
        path,
        `the layout has no case for ${choice.tag.name} ${showValue(this.#marks.named(choice.tag)?.value)}`,
      );
    this.#body(field, chosen.body, value, path);
  }

  /** The first form that takes the value, and has a place for each member of the choice that the value has. */
  #firstForm(field: Field, { branches }: Choice, value: unknown, path: Path): void {
    const present = namesAmong(branches).filter((name) => memberOf(value, name) !== undefined);
    const before = [this.pieces.length, this.#marks.length, this.#written.length, this.#fixedSizes.length] as const;
    let best: { error?: WireError; pieces: number } = { pieces: 0 };
    for (const { body } of branches) {
      if (!present.every((name) => namesIn(body).includes(name))) continue;
      try {
        this.#body(field, body, value, path);
        return;
      } catch (error) {
        if (!(error instanceof WireError)) throw error;
        const pieces = this.pieces.splice(before[0]).length + present.length;
        if (pieces > best.pieces) best = { error, pieces };
        this.#marks.forgetSince(before[1]);
        [this.#written.length, this.#fixedSizes.length] = [before[2], before[3]];
      }
    }
    throw best.error ?? unwritable(path, `no form takes ${showValue(value)}`);
  }

  #repeat(field: Field, { item, count: fixed, until, separator }: Repeat, given: unknown, path: Path): void {
    const value = field.yields === 'nothing' ? Array(fixed ?? 0).fill(null) : given;
    if (!Array.isArray(value)) throw unwritable(path, `expected an array, not ${describeValue(value)}`);
    if (fixed !== undefined && value.length !== fixed)
      throw unwritable(path, `it takes ${count(fixed, 'item')}, not ${value.length}`);
    const start = this.pieces.length;
    for (const [index, each] of itemsOf(value).entries()) {
      if (separator && index > 0) this.#shape(separator, undefined, path);
      this.#scope(item, each, [...path, index]);
    }
    if (until) this.#shape(until, undefined, path);
    const last = this.pieces.at(-1);
    if (!last || Buffer.isBuffer(last.chunk) || this.pieces.length === start) return;
    // Items of a few bits are filled up to a whole byte.
    const width = (8 - (bitsIn(this.pieces, start, this.pieces.length) % 8)) % 8;
    if (width > 0) this.pieces.push({ ...last, value: undefined, chunk: { ...(last.chunk as Bits), value: 0, width } });
  }

  #recursion(body: Sequence, value: unknown, path: Path): void {
    const { floor } = this.#marks;
    this.#marks.floor = this.#marks.length;
    try {
      if (++this.#depth > DEEPEST)
        throw new WireError(`the message is nested deeper than the limit of ${DEEPEST} levels`);
      this.#scope(body, value, path);
    } finally {
      this.#marks.floor = floor;
      this.#depth--;
    }
  }
}

/** Throws `WireError` for a value that the layout cannot hold. */
export function piecesOf({ root }: Layout, value: unknown): Piece[] {
  const writer = new MessageWriter();
  writer.message(root, value);
  return writer.pieces;
}
