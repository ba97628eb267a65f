// The kit's side of an operation that starts TLS.
import type { Answer } from '../../checks/client/check.js';
import type { AnswerContext } from '../../checks/client/suite.js';
import type { Transport } from '../../transport/stream.js';
import type { Answers } from './answers/answers.js';

/** The mock server, as an upgrade needs it. */
export interface UpgradeHost {
  readonly answers: Answers;
  readonly hasCertificate: boolean;
  readonly notes: Set<string>;
  hindered(why: string): void;
}

/** The answer to a request that is due to start TLS, if the kit cannot. */
export function refusedUpgrade(
  host: UpgradeHost,
  transport: Transport,
  request: unknown,
  context: AnswerContext,
): Answer | undefined {
  const { operation = '', fault, state } = context;
  const protocol = host.answers.prepared.in(state);
  if (fault || !protocol.operation(operation).startsTls || !protocol.allows(operation)) return undefined;
  if (transport !== 'tls' && host.hasCertificate) return undefined;
  const why =
    transport === 'tls' ? 'TLS had begun already' : 'it has no certificate. Give one with --tls-cert and --tls-key';
  const refusal = host.answers.refusalOf(request, context);
  if (refusal) host.notes.add(`The kit refused ${operation}, because ${why}.`);
  else host.hindered(`The kit closed a connection at ${operation}, because ${why}.`);
  return refusal ?? { close: true };
}
