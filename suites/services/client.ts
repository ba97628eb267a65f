import { type Answer, type Answerer, type ClientSuite, showBytes, type Watcher } from 'tcp-conformance';
import type { BoardAddRequest } from '../../generated/services/types.js';

/** The bytes that one `writeUTF` can carry. */
const LONGEST_REPLY = 65_535;

const refusal = (message: string): Answer => ({ send: [{ ok: false, message }] });

/** In modified UTF-8 half of a surrogate pair takes three bytes, one more than its share in UTF-8. */
function fitsAReply(reply: object): boolean {
  const text = JSON.stringify(reply);
  return Buffer.byteLength(text) + (text.match(/[\ud800-\udfff]/g)?.length ?? 0) <= LONGEST_REPLY;
}

/** The operands of a sum, if each is an integer in some spelling. Those that no schema accepts are free. */
function integersOf(request: unknown): number[] | undefined {
  const { type, num1, num2, nums } = Object(request) as Record<string, unknown>;
  const operands = type === 'add' ? [num1, num2] : type === 'addmany' && Array.isArray(nums) ? nums : undefined;
  const isInteger = (operand: unknown): boolean => typeof operand === 'string' && /^\s*[+-]?\d+\s*$/.test(operand);
  return operands?.every(isInteger) ? operands.map(Number) : undefined;
}

function sum(type: unknown, operands: readonly number[]): Answer {
  const result = operands.reduce((total, operand) => total + operand, 0);
  const isExact = [...operands, result].every(Number.isSafeInteger);
  return isExact ? { send: [{ type, ok: true, result }] } : refusal('The sum is too large');
}

function server(): Answerer {
  let board = { type: 'storyboard', ok: true, storyboard: [] as string[], users: [] as string[] };
  return (request, { operation, fault }) => {
    if (fault) {
      const operands = integersOf(request);
      return operands && sum((request as { type: string }).type, operands);
    }
    if (operation === 'storyboard-add') {
      const { name, story } = request as BoardAddRequest;
      if (board.users.includes(name)) return refusal('That name has written already');
      const longer = { ...board, storyboard: [...board.storyboard, story], users: [...board.users, name] };
      if (!fitsAReply(longer)) return refusal('The board is full');
      board = longer;
    }
    return operation?.startsWith('storyboard') ? { send: [board] } : undefined;
  };
}

const header: Watcher = (event) => {
  if (event.kind === 'message') return 'met';
  if (event.kind !== 'unreadable' || event.payload || !/ac ed 00 05|stream header/.test(event.reason)) return undefined;
  return { input: showBytes(event.bytes), expected: 'ac ed 00 05 once, before all else', actual: event.reason };
};

export const client: ClientSuite = {
  server,
  isFree: (request) => integersOf(request) !== undefined,
  checks: [
    {
      id: 'sent/header',
      requirement: 'SVC-CLIENT-HEADER',
      unexercised: 'The client sent no request.',
      watch: () => header,
    },
  ],
};
