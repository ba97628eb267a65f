import { type Fault, FREE, type Rule, rule } from 'tcp-conformance';

type Members = Readonly<Record<string, unknown>>;

export const SERVICES = ['echo', 'add', 'addmany', 'charcount', 'storyboard'];

const FAILED = { ok: false };

/** What some language's parser reads as an integer, padded or not. */
const INTEGER_OF_SORTS = /^[\0- \s]*[+-]?(0[xob][\da-f]+|[\p{Nd}_,]*\p{Nd}(\.0*)?(e[+-]?\d+)?[dfl]?)[\0- \s]*$/iu;

/** The rules for a request that is an object. Undefined for the other faults, which the manifest declares. */
export function refusalOf(request: unknown, fault: Fault): Rule[] | undefined {
  if (fault.kind === 'malformed' || fault.kind === 'notAnObject') return undefined;
  const members = request as Members;
  const sameType = typeof members.type === 'string' && { type: { $optional: members.type } };
  const form = { ...rule('SVC-ERR-FORM', { $schema: 'failure.json', ...sameType }), when: { $not: { ok: true } } };
  return [form, ...causeOf(members, fault)];
}

function causeOf(request: Members, fault: Fault): Rule[] {
  switch (fault.kind) {
    case 'unknownOperation': {
      const type = String(request.type);
      // Whether `Echo` names a service is not said.
      if (SERVICES.includes(type.trim().toLowerCase())) return [FREE];
      const messages = [
        `Type ${type} is not supported.`,
        ...(type.trim() === '' ? ['No request type was given.'] : []),
      ];
      return [rule('SVC-ERR-UNSUPPORTED', ...messages.map((message) => ({ ...FAILED, message })))];
    }
    case 'missingMember':
      return [rule('SVC-ERR-MISSING', ...missingMessages(request).map((message) => ({ ...FAILED, message })))];
    case 'wrongType':
      return wrongType(fault);
    default:
      return isBadValue(request, fault) ? [rule('SVC-ERR-VALUE', FAILED)] : [FREE];
  }
}

/** A server may look for the members in any order. */
function missingMessages(request: Members): string[] {
  const message = (key: string): string => `Field ${key} does not exist in request`;
  if (!('type' in request)) return [message('type'), 'No request type was given.'];
  const keys: Readonly<Record<string, string[]>> = {
    echo: ['data'],
    add: ['num1', 'num2'],
    addmany: ['nums'],
    charcount: ['findchar', 'count', ...(request.findchar === false ? [] : ['find'])],
    storyboard: ['view', 'name', 'story'],
  };
  return (keys[String(request.type)] ?? []).filter((key) => !(key in request)).map(message);
}

function wrongType({ member = '', sent = 'null', wanted = [] }: Fault): Rule[] {
  const refused = rule('SVC-ERR-TYPE', FAILED);
  if (sent === 'null') return [refused];
  if (![sent, ...wanted].some((type) => type === 'array' || type === 'object'))
    return [FREE, rule('SVC-ERR-SCALAR', FAILED)];
  const [, key, item] = member.split('/');
  if (item !== undefined) return [refused];
  return [
    refused,
    { ...rule('SVC-ERR-TYPE-MESSAGE', { message: { $prefix: `Field ${key} needs to be of type: ` } }), when: FAILED },
  ];
}

function isBadValue(request: Members, { member = '' }: Fault): boolean {
  const [, key = '', item] = member.split('/');
  const value = item === undefined ? request[key] : (request[key] as unknown[])[Number(item)];
  if (typeof value !== 'string') return false;
  // A letter with its accent is two code points and one character, and a server may trim before it counts.
  return key === 'find' ? /^([!-~]{2,})?$/.test(value) : !INTEGER_OF_SORTS.test(value);
}
