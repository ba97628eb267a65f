import { type Row, table } from '../harness/table.js';
import type { TestServer } from '../harness/types.js';
import {
  BAD_SYNTAX,
  type Command,
  clear,
  format,
  type Hooks,
  LIMITS,
  NAME,
  OK,
  OUT_OF_ORDER,
  parse,
  type Reply,
  reply,
  type State,
  smtp,
  UNKNOWN,
} from '../protocols/smtp.js';
import { transportRows } from './transport.js';

export const RECIPIENT = 'ann@example.org';

type Answer = Hooks['answer'];

/** Answers the lines that fit in another way, and does not carry them out. */
const answering =
  (lines: RegExp, instead: Reply, when: (state: State) => boolean = () => true): Answer =>
  (command, state, usual) =>
    lines.test(command.line) && when(state) ? instead : usual(command);

/** Carries each command out, and then alters the reply or the state. */
const after =
  (alter: (answer: Reply, state: State, command: Command) => Reply | undefined): Answer =>
  (command, state, usual) => {
    const answer = usual(command);
    return alter(answer, state, command) ?? answer;
  };

/** Leaves these parts of the state as they were before this verb. */
const keeping =
  (verb: string, ...parts: ('sender' | 'recipients')[]): Answer =>
  (command, state, usual) => {
    const before = Object.fromEntries(parts.map((part) => [part, state[part]]));
    const answer = usual(command);
    if (command.verb === verb) Object.assign(state, before);
    return answer;
  };

const clearingAt = (clears: (command: Command, answer: Reply) => boolean): Answer =>
  after((answer, state, command) => void (clears(command, answer) && clear(state)));

const recoding = (verb: string, from: number, to: number): Answer =>
  after((answer, _, command) => (command.verb === verb && answer.code === from ? { ...answer, code: to } : answer));

const dropsArgumentOf =
  (verb: string): Answer =>
  (command, _, usual) =>
    usual(command.verb === verb ? parse(verb) : command);

const takesDataWhen =
  (holds: (state: State) => boolean): Answer =>
  (command, state, usual) => {
    if (command.verb !== 'DATA' || command.argument || !holds(state)) return usual(command);
    state.readsData = true;
    return reply(354, 'Go ahead');
  };

const inTransaction = ({ sender }: State): boolean => sender !== undefined;

/** One transaction for all connections, as in a global variable. */
function sharingTheTransaction(): Answer {
  let common: Pick<State, 'sender' | 'recipients'> = { sender: undefined, recipients: [] };
  return (command, state, usual) => {
    Object.assign(state, common);
    const answer = usual(command);
    common = { sender: state.sender, recipients: state.recipients };
    return answer;
  };
}

const shared = (...names: string[]): Row[] => transportRows.filter(({ name }) => names.includes(name));

const replies: Row<Hooks>[] = [
  { name: 'greets-with-250', breaks: 'SMTP-GREETING', greeting: reply(250, NAME) },
  { name: 'greets-without-a-name', breaks: 'SMTP-GREETING', greeting: reply(220, '') },
  { name: 'no-space-after-the-code', breaks: 'COM-FRAME', format: (each) => format(each).replace('250 ', '250') },
  { name: 'codes-of-two-digits', breaks: 'COM-FRAME', format: (each) => format(each).replaceAll('250', '25') },
  {
    name: 'no-hyphen-on-earlier-lines',
    breaks: 'COM-NO-EXTRA',
    format: (each) => format(each).replaceAll('250-', '250 '),
  },
  { name: 'help-changes-its-code', breaks: 'SMTP-REPLY-CODE', format: (each) => format(each).replace('214 ', '250 ') },
  { name: 'ehlo-begins-with-220', breaks: 'SMTP-REPLY-CODE', format: (each) => format(each).replace('250-', '220-') },
  { name: 'lf-ends-a-reply', breaks: 'COM-FRAME', format: (each) => format(each).replaceAll('\r', '') },
  { name: 'cr-inside-the-help', breaks: 'SMTP-REPLY-TEXT', answer: answering(/^HELP/i, reply(214, 'One\rTwo')) },
  { name: 'long-help', breaks: 'SMTP-REPLY-LENGTH', answer: answering(/^HELP/i, reply(214, 'a'.repeat(507))) },
];

const commands: Row<Hooks>[] = [
  { name: 'knows-only-helo', breaks: 'SMTP-EHLO', answer: answering(/^EHLO/i, reply(502, 'Not implemented')) },
  { name: 'no-address-literals', breaks: 'SMTP-EHLO', answer: answering(/^EHLO \[/i, BAD_SYNTAX) },
  { name: 'prose-among-the-extensions', breaks: 'SMTP-EHLO-LINES', extensions: ['Hello, friend!', 'HELP'] },
  { name: 'empty-last-extension', breaks: 'SMTP-EHLO-LINES', extensions: ['HELP', ''] },
  { name: 'knows-only-ehlo', breaks: 'SMTP-HELO', answer: answering(/^HELO/i, reply(502, 'Use EHLO')) },
  {
    name: 'helo-is-ehlo',
    breaks: 'SMTP-HELO-PLAIN',
    answer: (command, _, usual) => usual(command.verb === 'HELO' ? { ...command, verb: 'EHLO' } : command),
  },
  { name: 'noop-gets-200', breaks: 'SMTP-NOOP', answer: recoding('NOOP', 250, 200) },
  { name: 'noop-takes-no-argument', breaks: 'SMTP-NOOP-ARGUMENT', answer: answering(/^NOOP \S/i, BAD_SYNTAX) },
  { name: 'rset-gets-220', breaks: 'SMTP-RSET', answer: recoding('RSET', 250, 220) },
  { name: 'does-not-know-vrfy', breaks: 'SMTP-VRFY', answer: recoding('VRFY', 252, 500) },
  { name: 'gives-no-help', breaks: 'SMTP-HELP', answer: recoding('HELP', 214, 502) },
  { name: 'quit-gets-250', breaks: 'SMTP-QUIT', answer: recoding('QUIT', 221, 250) },
  { name: 'stays-after-quit', breaks: 'SMTP-QUIT', answer: after((answer) => ({ ...answer, closes: false })) },
  {
    name: 'no-quit-in-a-transaction',
    breaks: 'SMTP-QUIT',
    answer: answering(/^QUIT$/i, OUT_OF_ORDER, inTransaction),
  },
  { name: 'verbs-in-capitals', breaks: 'SMTP-CASE', also: ['SMTP-HELP'], answer: answering(/^[A-Z]*[a-z]/, UNKNOWN) },
  { name: 'from-in-capitals', breaks: 'SMTP-CASE', answer: answering(/^\w+ (?!FROM)[Ff][Rr][Oo][Mm]:/, BAD_SYNTAX) },
  { name: 'no-trailing-space', breaks: 'SMTP-TRAILING-SPACE', answer: answering(/^RSET +$/i, BAD_SYNTAX) },
  {
    name: 'no-rset-before-ehlo',
    breaks: 'SMTP-EARLY',
    answer: answering(/^RSET/i, OUT_OF_ORDER, ({ greeted }) => !greeted),
  },
];

const badCommands: Row<Hooks>[] = [
  { name: 'any-verb-is-ok', breaks: 'SMTP-UNKNOWN', answer: after((each) => (each === UNKNOWN ? OK : each)) },
  {
    name: 'unknown-verbs-get-502',
    breaks: 'SMTP-UNKNOWN-CODE',
    answer: after((each) => (each === UNKNOWN ? reply(502, 'Not implemented') : each)),
  },
  { name: 'mail-without-a-path', breaks: 'SMTP-SYNTAX', answer: answering(/^MAIL FROM:$/i, OK) },
  { name: 'rcpt-without-a-path', breaks: 'SMTP-SYNTAX', answer: answering(/^RCPT TO:$/i, OK) },
  ...['RSET', 'DATA', 'QUIT'].map((verb) => ({
    name: `${verb.toLowerCase()}-takes-an-argument`,
    breaks: 'SMTP-NO-ARGUMENT',
    answer: dropsArgumentOf(verb),
  })),
  {
    name: 'closes-on-an-unknown-verb',
    breaks: 'SMTP-STAYS-OPEN',
    answer: after((each) => (each === UNKNOWN ? { ...each, closes: true } : each)),
  },
];

const transactions: Row<Hooks>[] = [
  { name: 'mail-gets-354', breaks: 'SMTP-MAIL', answer: recoding('MAIL', 250, 354) },
  {
    name: 'helo-opens-no-session',
    breaks: 'SMTP-MAIL',
    answer: after((_, state, { verb }) => {
      if (verb === 'HELO' && !state.verbs.includes('EHLO')) state.greeted = false;
      return undefined;
    }),
  },
  { name: 'no-null-sender', breaks: 'SMTP-NULL-SENDER', answer: answering(/^MAIL FROM:<>/i, BAD_SYNTAX) },
  {
    name: 'null-sender-is-no-sender',
    breaks: 'SMTP-NULL-SENDER',
    answer: answering(/^RCPT/i, OUT_OF_ORDER, ({ sender }) => sender === '<>'),
  },
  { name: 'rcpt-gets-252', breaks: 'SMTP-RCPT', answer: recoding('RCPT', 250, 252) },
  { name: 'postmaster-needs-a-domain', breaks: 'SMTP-POSTMASTER', answer: answering(/<postmaster>/i, BAD_SYNTAX) },
  { name: 'no-source-routes', breaks: 'SMTP-SOURCE-ROUTE', answer: answering(/<@/, BAD_SYNTAX) },
  { name: 'data-gets-250', breaks: 'SMTP-DATA', answer: recoding('DATA', 354, 250) },

  { name: 'rcpt-without-mail', breaks: 'SMTP-RCPT-ORDER', answer: recoding('RCPT', 503, 250) },
  { name: 'early-rcpt-gets-502', breaks: 'SMTP-RCPT-ORDER', answer: recoding('RCPT', 503, 502) },
  { name: 'data-without-rcpt', breaks: 'SMTP-DATA-ORDER', answer: takesDataWhen(inTransaction) },
  { name: 'data-before-ehlo', breaks: 'SMTP-DATA-ORDER', answer: takesDataWhen(({ greeted }) => !greeted) },
  { name: 'second-mail-gets-500', breaks: 'SMTP-MAIL-ORDER', answer: recoding('MAIL', 503, 500) },
  {
    name: 'second-mail-keeps-the-recipients',
    breaks: 'SMTP-MAIL-ORDER',
    answer: (command, state, usual) => {
      const answer = usual(command);
      return command.verb === 'MAIL' && answer === OUT_OF_ORDER && state.greeted ? OK : answer;
    },
  },

  { name: 'rset-keeps-the-sender', breaks: 'SMTP-RSET-CLEARS', answer: keeping('RSET', 'sender') },
  { name: 'rset-keeps-the-recipients', breaks: 'SMTP-RSET-CLEARS', answer: keeping('RSET', 'recipients') },
  {
    name: 'rset-forgets-the-ehlo',
    breaks: 'SMTP-RSET-CLEARS',
    answer: after((answer, state, { verb }) => {
      if (verb === 'RSET' && answer === OK) state.greeted = false;
      return answer;
    }),
  },
  { name: 'ehlo-keeps-the-transaction', breaks: 'SMTP-EHLO-CLEARS', answer: keeping('EHLO', 'sender', 'recipients') },
  { name: 'helo-keeps-the-recipients', breaks: 'SMTP-EHLO-CLEARS', answer: keeping('HELO', 'recipients') },
  { name: 'end-keeps-the-transaction', breaks: 'SMTP-END-CLEARS', receive: () => OK },
  {
    name: 'end-keeps-the-recipients',
    breaks: 'SMTP-END-CLEARS',
    receive: ({ recipients }, state, usual) => {
      const answer = usual();
      state.recipients = [...recipients];
      return answer;
    },
  },
  {
    name: 'one-transaction-for-all',
    breaks: 'COM-STATE-APART',
    // A new connection finds the transaction that the last has left open.
    sometimes: ['SMTP-RCPT-ORDER'],
    answer: sharingTheTransaction(),
  },
  { name: 'noop-is-rset', breaks: 'SMTP-KEEPS', answer: clearingAt(({ verb }) => verb === 'NOOP') },
  { name: 'vrfy-ends-the-transaction', breaks: 'SMTP-KEEPS', answer: clearingAt(({ verb }) => verb === 'VRFY') },
  {
    name: 'unknown-verb-ends-the-transaction',
    breaks: 'SMTP-REFUSAL-KEEPS',
    answer: clearingAt((_, answer) => answer === UNKNOWN),
  },
  {
    name: 'early-data-ends-the-transaction',
    breaks: 'SMTP-REFUSAL-KEEPS',
    answer: clearingAt(({ verb }, answer) => verb === 'DATA' && answer === OUT_OF_ORDER),
  },
  {
    name: 'refused-ehlo-ends-the-transaction',
    breaks: 'SMTP-REFUSAL-KEEPS',
    answer: clearingAt(({ verb }) => verb === 'EHLO'),
  },
  {
    name: 'refused-rcpt-counts',
    breaks: 'SMTP-REFUSAL-KEEPS',
    answer: after((answer, { recipients }, { verb, argument }) => {
      if (verb === 'RCPT' && answer === BAD_SYNTAX) recipients.push(argument);
      return answer;
    }),
  },
];

const LOOK_ALIKES = {
  'lf-dot-lf': /\n\.\n/,
  'lf-dot-crlf': /\n\.\r\n/,
  'crlf-dot-lf': /\r\n\.\n/,
  'cr-dot-cr': /\r\.\r/,
  'cr-dot-crlf': /\r\.\r\n/,
  'crlf-dot-cr': /\r\n\.\r/,
};

const lines: Row<Hooks>[] = [
  { name: 'lf-ends-a-command', breaks: 'SMTP-LINE-END', endOfCommand: /\r?\n/ },
  { name: 'end-gets-354', breaks: 'SMTP-END', receive: (_mail, _state, usual) => ({ ...usual(), code: 354 }) },
  ...Object.entries(LOOK_ALIKES).map(([name, { source }]) => ({
    name: `${name}-ends-the-data`,
    breaks: 'SMTP-END-ONLY',
    endOfData: new RegExp(`\\r\\n\\.\\r\\n|${source}(?!\\n)`),
  })),
  { name: 'unstuffs-before-it-looks-for-the-end', breaks: 'SMTP-DOTS', endOfData: /\r\n\.\.?\r\n/ },
  { name: 'trims-before-it-looks-for-the-end', breaks: 'SMTP-DOTS', endOfData: /\r\n *\. *\r\n/ },
  { name: 'any-last-dot-ends-the-data', breaks: 'SMTP-DOTS', endOfData: /(?<![^\r]\n|\r)\.\r\n/ },
];

const SIZES: [keyof typeof LIMITS, string][] = [
  ['local', 'SMTP-SIZE-LOCAL'],
  ['domain', 'SMTP-SIZE-DOMAIN'],
  ['path', 'SMTP-SIZE-PATH'],
  ['command', 'SMTP-SIZE-COMMAND'],
  ['line', 'SMTP-SIZE-LINE'],
  ['message', 'SMTP-SIZE-MESSAGE'],
  ['recipients', 'SMTP-SIZE-RECIPIENTS'],
];

const sizes: Row<Hooks>[] = SIZES.map(([limit, breaks]) => ({
  name: `${limit}-limit-one-too-low`,
  breaks,
  limits: { ...LIMITS, [limit]: LIMITS[limit] - 1 },
}));

const extensions: Row<Hooks>[] = [
  { name: 'drops-pipelined-commands', breaks: 'SMTP-PIPELINING', joined: 'drops-rest' },
  { name: 'lists-starttls-and-lacks-it', breaks: 'SMTP-TLS', answer: answering(/^STARTTLS/i, UNKNOWN) },
  { name: 'closes-in-place-of-the-handshake', breaks: 'SMTP-TLS', handshake: 'close' },
  { name: 'starttls-takes-an-argument', breaks: 'SMTP-TLS-NO-ARGUMENT', answer: dropsArgumentOf('STARTTLS') },
  { name: 'tls-keeps-the-ehlo', breaks: 'SMTP-TLS-FORGETS-EHLO', remembers: ['hello'] },
  { name: 'tls-keeps-the-transaction', breaks: 'SMTP-TLS-FORGETS-MAIL', remembers: ['transaction'] },
  { name: 'tls-keeps-the-input', breaks: 'SMTP-TLS-FORGETS-INPUT', remembers: ['input'] },
  {
    name: 'offers-starttls-again',
    breaks: 'SMTP-TLS-ONCE',
    answer: after((answer, { secure }, { verb }) =>
      secure && verb === 'EHLO' && answer.code === 250 ? reply(250, ...answer.lines, 'StartTLS') : answer,
    ),
  },
];

// The handshake meets a defect of the first two replies before any check does, so these begin after it.
const sockets: Row<Hooks>[] = [
  {
    name: 'silent-after-ehlo',
    breaks: 'COM-ANSWER',
    answer: after((each, { verbs }) => (verbs.length > 1 ? reply(each.code) : each)),
  },
  { name: 'replies-twice', breaks: 'COM-NO-EXTRA', format: (each) => format(each).repeat(each === OK ? 2 : 1) },
  { name: 'closes-after-two-commands', breaks: 'COM-KEEP-OPEN', maxMessages: 2 },
  ...shared(
    'one-read-is-one-message',
    'dies-on-a-reset',
    'deaf-after-bad-input',
    'one-socket-for-all-connections',
    'one-connection-at-a-time',
    'replies-in-pieces',
  ),
];

const needs =
  (what: string, allowed: RegExp, isMet: (state: State) => boolean): Answer =>
  (command, state, usual) =>
    isMet(state) || allowed.test(command.verb) ? usual(command) : reply(530, `${what} comes first`);

const TLS_FIRST = needs('STARTTLS', /^(NOOP|EHLO|STARTTLS|QUIT)$/, ({ secure }) => secure);

/** The first of these sees a command first, and its reply last. */
const all =
  (...answers: Answer[]): Answer =>
  (command, state, usual) =>
    answers.reduceRight((inner, outer) => (each) => outer(each, state, inner), usual)(command);

// A legal row gets a whole run, so one row has several of the freedoms that go together.
const legal: Omit<Row<Hooks>, 'legal'>[] = [
  {
    name: 'terse',
    extensions: [],
    format: (each) => (each.lines[0]?.startsWith(NAME) ? format(each) : `${each.code}\r\n`),
    answer: all(recoding('VRFY', 252, 502), recoding('DATA', 503, 554)),
  },
  {
    name: 'wordy',
    extensions: ['size 65536', 'X-KIT a=b', 'pipelining', 'starttls'],
    farewell: reply(421, `${NAME} lost the connection`),
    answer: all(
      answering(/^HELP/i, reply(211, 'a'.repeat(506))),
      recoding('RCPT', 250, 251),
      recoding('VRFY', 252, 550),
      answering(/^STARTTLS$/i, reply(454, 'TLS is not available now')),
    ),
    // Only the reply to EHLO has lines that mean something.
    format: (each) =>
      format(each.lines.includes('starttls') ? each : { ...each, lines: [...each.lines, '', '550 is not the code'] }),
  },
  {
    name: 'takes-mail-at-any-time',
    answer: (command, state, usual) => {
      state.greeted = true;
      if (/^MAIL FROM:<.*>$/i.test(command.line)) clear(state);
      return usual(command);
    },
  },
  {
    name: 'closes-on-pipelining-and-bare-line-ends',
    extensions: ['STARTTLS'],
    objects: (input, { readsData }) => {
      if (/(?<!\r)\n|\r[^\n]/.test(input)) return reply(521, 'Bare CR or LF');
      return !readsData && /\r\n./s.test(input) ? reply(554, 'Wait for each reply') : undefined;
    },
    answer: answering(/^STARTTLS$/i, OUT_OF_ORDER, inTransaction),
  },
  {
    name: 'closes-at-the-third-error-or-the-eleventh-command',
    answer: after((each, { refusals, verbs }) => {
      if (verbs.filter((verb) => verb !== 'RCPT').length > 10) return { ...reply(554, 'Too much talk'), closes: true };
      return each.code >= 400 && refusals >= 2 ? { ...reply(421, `${NAME} too many errors`), closes: true } : each;
    }),
  },
  {
    name: 'knows-two-addresses-and-refuses-their-messages',
    answer: all(
      answering(/^RCPT TO:<(?!ann@)/i, reply(550, 'No such user'), inTransaction),
      answering(/^MAIL FROM:<(?!kit@example\.org>)/i, reply(553, 'Not your address')),
    ),
    receive: (_mail, _state, usual) => ({ ...usual(), code: 554 }),
  },
  { name: 'refuses-every-sender', options: {}, answer: answering(/^MAIL/i, reply(550, 'Access denied')) },
  { name: 'greylists', options: {}, answer: answering(/^RCPT TO:</i, reply(450, 'Try later'), inTransaction) },
  { name: 'demands-a-login', options: {}, answer: needs('AUTH', /^(NOOP|EHLO|HELO|RSET|QUIT|STARTTLS)$/, () => false) },
  { name: 'demands-tls', options: {}, answer: TLS_FIRST },
  { name: 'demands-tls-and-gets-it', options: { recipient: RECIPIENT, starttls: 'yes' }, answer: TLS_FIRST },
];

const rows: Row<Hooks>[] = [
  ...[replies, commands, badCommands, transactions, lines, sizes, extensions, sockets].flat(),
  ...legal.map((row) => ({ ...row, legal: true as const })),
];

export const smtpTable: TestServer[] = table(smtp, rows).map((server) => ({
  options: { recipient: RECIPIENT },
  tlsInsecure: true,
  ...server,
}));
