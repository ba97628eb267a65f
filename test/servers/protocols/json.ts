import { attempt } from './bytes.js';

export type JsonObject = Record<string, unknown>;

export interface JsonHooks {
  /** This and `parse` throw on what they refuse. */
  decode(payload: Buffer): string;
  parse(text: string): unknown;
  stringify(reply: JsonObject): string;
}

export const strictJson: Omit<JsonHooks, 'decode'> = {
  parse: (text) => JSON.parse(text),
  stringify: (reply) => JSON.stringify(reply),
};

/** Undefined for a payload that is not JSON. */
export const readJson = (hooks: JsonHooks, payload: Buffer): unknown =>
  attempt(() => hooks.parse(hooks.decode(payload)));

export const isObject = (value: unknown): value is JsonObject =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
