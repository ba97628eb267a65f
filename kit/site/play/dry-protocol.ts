import { prepareProtocol } from '../../checks/prepare.js';
import type { PreparedProtocol, Protocol } from '../../checks/types.js';
import { exactly } from '../../spec/pattern/index.js';
import type { Step } from '../../spec/types.js';
import { Payload } from '../../wire/index.js';
import type { Arrow } from '../arrows.js';
import { playDry } from './first-case.js';
import type { DryProtocol } from './opening.js';

/** Stands for the default of a secret option, which must not reach a page, as text or as bytes. */
export const SOME_SECRET = 'SECRET';

function stepOf({ kind, from, carried }: Arrow): Step[] {
  if (kind !== 'message') return [];
  if (from === 'server') return [{ expect: { $any: true } }];
  const isValue = carried?.value !== undefined && !(carried.value instanceof Payload);
  return [isValue ? { send: exactly(carried.value) } : { sendHex: carried?.bytes.toString('hex') }];
}

/** What is known of a handshake in code, as steps. */
async function suiteHandshake(prepared: PreparedProtocol): Promise<Step[]> {
  const { suite, opening } = prepared;
  if (!suite.handshake) return [];
  const dry = { prepared, handshake: [] };
  const { arrows } = await playDry(
    dry,
    'COM-ANSWER',
    async (peer) => suite.handshake?.(peer, peer),
    opening?.afterHandshake,
  );
  return arrows.flatMap(stepOf);
}

/** The protocol with its usual options, but for the secret ones. */
export async function dryProtocolOf(protocol: Protocol): Promise<DryProtocol> {
  const { options = {}, handshake = [] } = protocol.manifest;
  const secrets = Object.entries(options).filter(([, option]) => option.secret && option.default !== undefined);
  // The wire may not take the stand-in for a key.
  const withUsualWire: Protocol = { ...protocol, wire: (_, state) => protocol.wire({}, state) };
  const standIns = Object.fromEntries(secrets.map(([name]) => [name, SOME_SECRET]));
  const prepared = await prepareProtocol(withUsualWire, standIns, await protocol.suite());
  return { prepared, handshake: [...handshake, ...(await suiteHandshake(prepared))] };
}
