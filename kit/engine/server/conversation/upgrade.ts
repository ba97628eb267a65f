import type { PreparedProtocol } from '../../../checks/types.js';
import type { Outcome } from '../../../session/outcome.js';
import { TlsError } from '../../../transport/tls-errors.js';
import { Skipped, Violation } from '../cases/violation.js';
import type { PooledConnection } from '../state/pooled-connection.js';

/** The requirement of an operation with `startsTls`, if the outcome is its success. */
export function upgradeDueAfter(prepared: PreparedProtocol, outcome: Outcome): string | undefined {
  const { sent } = outcome;
  if (!prepared.hasOperationWith('startsTls') || outcome.kind !== 'reply' || !sent || sent.options.fault)
    return undefined;
  const view = prepared.in(sent.state);
  const name = view.operationOf(sent.request);
  const upgrades = name !== undefined && view.operation(name).startsTls && view.allows(name);
  return upgrades && view.isSuccess(name, sent.request, outcome.value) ? view.declared.requirementOf(name) : undefined;
}

/** A handshake that fails breaks the requirement. Without one it counts as a close, which is returned. */
export async function upgrade(
  pooled: PooledConnection,
  waitMs: number,
  requirement?: string,
): Promise<Outcome | undefined> {
  const { connection } = pooled.session;
  if (connection.transport === 'tls') throw new Skipped('The connection has TLS already.');
  try {
    await connection.startTls(waitMs);
    return undefined;
  } catch (error) {
    if (!(error instanceof TlsError)) throw error;
    pooled.retire();
    if (requirement === undefined) return { kind: 'closed', reset: false, unfinished: Buffer.alloc(0) };
    const actual = `the handshake failed: ${error.message}`;
    throw new Violation({ requirement, expected: 'a TLS handshake', actual, signature: `${requirement} handshake` });
  }
}
