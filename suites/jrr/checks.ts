import { type Check, type CheckOptions, check, forAll, rule } from 'tcp-conformance';
import type { JrrRequest, JustSend } from '../../generated/jrr/types.js';

export const CALL: JrrRequest = { client: 'JRR_CLIENT', method: 'kit.call', parameters: ['param1'], number: 1 };
const JUST_SEND: JustSend = { client: 'JRR_CLIENT', method: 'kit.notice', parameters: ['param1'] };

const NUMBERS = [1, 0, 10, 255, 65_536, 2 ** 31 - 1];

/** A server that splits a request carelessly may throw on these. */
const UNUSUAL: CheckOptions = { stage: 'errors', assumes: ['JRR-RESPONSE', 'JRR-NUMBER'] };

function calls(
  id: string,
  requirement: string,
  changes: readonly Partial<JrrRequest>[],
  options?: CheckOptions,
): Check {
  const property = forAll({ edges: changes }, (peer, change) =>
    peer.verify({ ...CALL, ...change }, { keepId: 'number' in change }),
  );
  return check(id, [requirement], property, options);
}

export const checks: Check[] = [
  calls(
    'responses/number',
    'JRR-NUMBER',
    NUMBERS.map((number) => ({ number })),
  ),
  calls('responses/number-first', 'JRR-NUMBER-FIRST', [{}]),
  calls('responses/name', 'JRR-NAME', [{}, { client: 'Ann' }, { client: 'two words' }]),
  calls(
    'responses/method',
    'JRR-RESPONSE',
    ['kit.%s %% %n', 'kit.\\\\n\\', 'kit.(.*[', 'kit. A b ', 'kit.'.padEnd(2000, 'long')].map((method) => ({ method })),
    UNUSUAL,
  ),
  calls('responses/unimplemented', 'JRR-UNIMPLEMENTED', [{}]),
  calls(
    'requests/no-parameters',
    'JRR-NO-PARAMETERS',
    [{ parameters: [] }, { parameters: [''] }, { parameters: ['a', '', 'b'] }],
    UNUSUAL,
  ),
  calls(
    'requests/text',
    'JRR-TEXT',
    [{ method: 'kit.é' }, { method: 'kit.日本😀', parameters: ['日本😀'] }, { parameters: ['a\tb'] }],
    UNUSUAL,
  ),
  check(
    'requests/just-send',
    ['JRR-JUST-SEND'],
    async (peer) => void (await peer.verify(JUST_SEND, { lingerMs: 10 + 2 * peer.latencyMs })),
    { ...UNUSUAL, assumes: ['JRR-NUMBER', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'] },
  ),
  check(
    'stream/line-breaks',
    ['JRR-LINE-BREAKS'],
    forAll({ edges: ['\n', '\r\n'] }, async (peer, gap) => {
      const rules = [rule('JRR-LINE-BREAKS', { method: CALL.method, client: { $regex: '^[^\\r\\n]*$' } })];
      await peer.verify(CALL);
      await peer.verify(CALL, { rules, frame: (payload) => Buffer.from(`${gap}${payload}$`) });
    }),
    { ...UNUSUAL, assumes: ['JRR-RESPONSE', 'COM-KEEP-OPEN', 'COM-NO-EXTRA'] },
  ),
];
