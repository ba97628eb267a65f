import type { Accept, Environment, Quirks, TestServer } from './types.js';

type Verdict = { breaks: string; also?: string[]; sometimes?: string[] } | { legal: true; warns?: string[] };

/** A server, as its differences from the correct one: quirks of transport, and hooks of its protocol. */
export type Row<Hooks = unknown> = Pick<TestServer, 'name' | 'options' | 'start' | 'tlsInsecure'> &
  Verdict &
  Quirks &
  Partial<Hooks>;

export interface Implementation<Hooks> {
  readonly protocol: string;
  readonly correct: Hooks;
  create(hooks: Hooks, environment: Environment): Accept;
}

/** Every table begins with the unchanged server, under the name `correct`. */
export function table<Hooks>(implementation: Implementation<Hooks>, rows: Row<NoInfer<Hooks>>[]): TestServer[] {
  const { protocol, correct, create } = implementation;
  return [{ name: 'correct' }, ...rows].map((row) => ({
    ...row,
    protocol,
    quirks: row as Quirks,
    create: (environment) => create({ ...correct, ...row }, environment),
  }));
}

/** Leaves out the shared rows that have one of these names or break one of these requirements. */
export function without<Shared extends Row>(rows: Shared[], ...unwanted: string[]): Shared[] {
  return rows.filter((row) => !unwanted.includes(row.name) && !('breaks' in row && unwanted.includes(row.breaks)));
}

/** The shared rows, with what else their defects break in one protocol. */
export function alsoBreaking<Shared extends Row>(rows: Shared[], also: Record<string, string[]>): Shared[] {
  return rows.map((row) => (row.name in also ? { ...row, also: also[row.name] } : row));
}
