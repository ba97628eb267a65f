/** Handlers by the name of their operation. */
export type OperationTable<Operation> = Readonly<Record<string, Operation>>;

/** Finds an operation by a name that came from a peer, and so may be `__proto__` or no name at all. */
export class Operations<Operation> {
  readonly #byName = new Map<string, Operation>();

  /** A later table replaces the operations of an earlier one. */
  constructor(...tables: (OperationTable<Operation> | undefined)[]) {
    for (const [name, operation] of tables.flatMap((table) => Object.entries(table ?? {}))) {
      this.register(name, operation);
    }
  }

  register(name: string | number, operation: Operation): void {
    this.#byName.set(String(name), operation);
  }

  find(name: unknown): Operation | undefined {
    return typeof name === 'string' || typeof name === 'number' ? this.#byName.get(String(name)) : undefined;
  }
}
