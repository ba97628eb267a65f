import type { Members } from 'tcp-conformance/reference';

/** Thrown by a service to fail its request with this message. */
export class ServiceFailure extends Error {
  override name = 'ServiceFailure';
}

function field<Value>(request: Members, key: string, type: string, fits: (value: unknown) => value is Value): Value {
  const value = request[key];
  if (value === undefined) throw new ServiceFailure(`Field ${key} does not exist in request`);
  if (!fits(value)) throw wrongType(key, type);
  return value;
}

function wrongType(key: string, type: string): ServiceFailure {
  return new ServiceFailure(`Field ${key} needs to be of type: ${type}`);
}

export function stringField(request: Members, key: string): string {
  return field(request, key, 'String', (value) => typeof value === 'string');
}

export function booleanField(request: Members, key: string): boolean {
  return field(request, key, 'boolean', (value) => typeof value === 'boolean');
}

export function arrayField(request: Members, key: string): unknown[] {
  return field(request, key, 'Array', Array.isArray);
}

/** The 32-bit integer that a string spells. */
export function operand(key: string, text: unknown): number {
  if (typeof text !== 'string') throw wrongType(key, 'String');
  const value = Number(text);
  if (!/^-?\d+$/.test(text) || value !== (value | 0)) throw wrongType(key, 'int');
  return value;
}
