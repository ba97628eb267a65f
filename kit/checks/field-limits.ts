import type { FieldSpec } from '../../generated/kit/manifest.js';
import type { JsonSchema, Manifest } from '../spec/types.js';
import { integerType } from '../wire/fields/field-types.js';
import { integerRange } from '../wire/integers.js';

/**
 * What the binary fields of a request can hold, as a schema. The limits of a field are then among the edges, though
 * the request's own schema does not repeat them. Undefined for any other framing.
 */
export function fieldLimits({ wire }: Manifest): JsonSchema | undefined {
  const { fields } = wire?.client?.framing ?? wire?.framing ?? {};
  const limited = (fields ?? []).flatMap((field) => {
    const limits = limitsOf(field);
    return limits ? [[field.name, limits]] : [];
  });
  return limited.length > 0 ? { properties: Object.fromEntries(limited) } : undefined;
}

function limitsOf({ type, length }: FieldSpec): JsonSchema | undefined {
  if (length === 'u8') return { type: 'string', maxLength: 255 };
  if (!/^[iu](8|16|32)$/.test(type)) return undefined;
  const { min, max } = integerRange(integerType(type, 'big'));
  return { type: 'integer', minimum: Number(min), maximum: Number(max) };
}
