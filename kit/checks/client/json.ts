import { catching, isObject, valueAt, withBigInts, withValueAt, writeJson } from '../../base/index.js';
import { extensibleObjects } from '../../values/index.js';
import { capabilitiesOf } from '../../wire/codecs/capabilities.js';
import { WireError } from '../../wire/wire-error.js';
import { STRING_FORMS, spell } from '../common/spell.js';
import type { PreparedProtocol } from '../types.js';
import type { ClientCheck, Turn } from './check.js';

function spelling(id: string, input: string, write: (reply: unknown) => string): ClientCheck {
  return {
    id,
    requirement: 'COM-CLIENT-JSON-SPELLING',
    unexercised: 'The client read no reply that can be written this way.',
    behaviour: { input: `each reply ${input}`, spell: ({ reply }) => write(reply) },
  };
}

function withUnknownMembers(prepared: PreparedProtocol, { reply, operation }: Turn): string | undefined {
  const { error, interim, greeting, operations } = prepared.manifest;
  const candidates = [operations[operation ?? '']?.reply, error, interim, greeting?.schema];
  const name = candidates.find((schema) => prepared.fits(schema, reply));
  if (name === undefined) return undefined;
  let extended = reply;
  // The innermost first, so that what is added is not added to.
  for (const pointer of extensibleObjects({ schemas: prepared.protocol.schemas, name }, reply).toReversed()) {
    const object = withBigInts(valueAt(extended, pointer));
    if (!isObject(object)) continue;
    // The known names one level down mislead a client that searches the text.
    const decoy = Object.fromEntries(Object.keys(object).map((key) => [key, 'decoy']));
    extended = withValueAt(extended, pointer, { kitExtra: decoy, ...object, kitList: [1.5, null, '}'] });
  }
  return prepared.fits(name, extended) ? writeJson(extended) : undefined;
}

/** The ways in which a server is free to write JSON. */
export function jsonChecks(prepared: PreparedProtocol): ClientCheck[] {
  if (!capabilitiesOf(prepared.wire.server.codec).json) return [];
  const carriesLineEnds = catching(WireError, () => prepared.wire.server.framing.frame(Buffer.from('{\r\n}')));
  const order = (keys: string[]): string[] => keys.reverse();
  return [
    spelling('json/member-order', 'with its members in reverse order', (reply) => spell(reply, { order })),
    carriesLineEnds
      ? spelling('json/whitespace', 'pretty-printed over several lines', (reply) => writeJson(reply, 2))
      : spelling('json/whitespace', 'with spaces and tabs in it', (reply) => spell(reply, { gap: ' \t' }).trim()),
    spelling('json/escapes', 'with its strings as \\u escapes', (reply) => spell(reply, { string: STRING_FORMS[0] })),
    {
      id: 'json/unknown-members',
      requirement: 'COM-CLIENT-JSON-UNKNOWN',
      unexercised: 'The client read no reply whose schema allows more members.',
      behaviour: {
        input: 'each reply with the unknown members "kitExtra" and "kitList"',
        spell: (turn) => withUnknownMembers(prepared, turn),
      },
    },
  ];
}
