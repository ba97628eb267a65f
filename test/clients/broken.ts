import { integer, prefixed, writeUtf } from '../servers/protocols/bytes.js';
import type { JsonObject } from '../servers/protocols/json.js';
import type { Program } from './harness/program.js';
import { Conversation, playing, type Script } from './harness/script.js';
import { catching, type How, row, type TestClient } from './harness/table.js';
import { call, echo, hypotenuse, ideal, job, type ProtocolId, ping, reaper, response, SCRIPTS } from './scripts.js';

const ALL = Object.keys(SCRIPTS) as ProtocolId[];
const SPEAK_JSON = ['hypotenuse', 'services', 'ideal', 'reaper'] as const;
const HAVE_IDS = ['ideal', 'reaper', 'jrr'] as const;

const [FRAME, REQUEST, SPLIT, PUSH] = ['FRAME', 'REQUEST', 'SPLIT', 'PUSH'].map((name) => `COM-CLIENT-${name}`);

const readsOnce: Partial<Script> = { read: (connection) => connection.read() };
const sends = (request: unknown): Partial<Script> => ({ exchanges: [[request, undefined]] });

const dropsTheRest: Partial<Script> = {
  pipelines: true,
  async read(connection, measure) {
    const message = await connection.message(measure);
    connection.rest = Buffer.alloc(0);
    return message;
  },
};

function parsing(change: (text: string) => string): Partial<Script> {
  return { parse: (text) => JSON.parse(change(text)) };
}

const KNOWN_MEMBERS = 'operation a b result type ok storyboard users hash status data note id pong text'.split(' ');

function refuseUnknown(key: string, value: unknown): unknown {
  if (/^\d*$/.test(key) || KNOWN_MEMBERS.includes(key)) return value;
  throw new Error(`Unrecognized field ${key}`);
}

const ONE_READ_ALSO = { ideal: ['COM-CLIENT-JOINED'], reaper: ['COM-CLIENT-JOINED'], jrr: ['JRR-CLIENT-LINE-BREAKS'] };

const common: TestClient[] = [
  row(
    'hypotenuse',
    'waits for ever after a short read',
    SPLIT,
    {
      async read(connection, measure, { sleep }) {
        const chunk = await connection.read();
        if (chunk.length !== measure(chunk)) await sleep(600_000);
        return chunk;
      },
    },
    { only: ['stream/split'] },
  ),
  ...ALL.map((protocol) =>
    row(protocol, 'takes one read for a message', SPLIT, readsOnce, { andSo: ONE_READ_ALSO[protocol] }),
  ),
  ...ALL.filter((protocol) => protocol !== 'printer').map((protocol) =>
    row(protocol, 'drops what follows a message in one read', 'COM-CLIENT-JOINED', dropsTheRest),
  ),
  ...SPEAK_JSON.flatMap((protocol) => [
    row(
      protocol,
      'knows no escapes',
      'COM-CLIENT-JSON-SPELLING',
      parsing((text) => text.replaceAll('\\', '')),
    ),
    row(protocol, 'refuses unknown members', 'COM-CLIENT-JSON-UNKNOWN', {
      parse: (text) => JSON.parse(text, refuseUnknown),
    }),
  ]),
  ...HAVE_IDS.map((protocol) =>
    row(protocol, 'expects replies in order', 'COM-CLIENT-ID-ORDER', { pipelines: true, answers: undefined }),
  ),
  ...(
    [
      ['ideal', echo(1, 'a')],
      ['reaper', ping(1)],
      ['jrr', call(0, 'a')],
    ] as const
  ).map(([protocol, exchange]) =>
    row(protocol, 'gives every request one id', 'COM-CLIENT-ID-UNIQUE', {
      pipelines: true,
      exchanges: [exchange, exchange],
    }),
  ),
];

/** One request, whose result it prints. */
const printing = (more: Partial<Script>, at = 0): Program =>
  playing({
    ...hypotenuse,
    exchanges: hypotenuse.exchanges.slice(at, at + 1),
    onReply: (reply, _, { print }) => print(`result: ${(reply as JsonObject).result}`),
    ...more,
  });

/** These exit with 0 whatever happens. */
const quiet: TestClient[] = [
  row(
    'hypotenuse',
    'prints its error',
    SPLIT,
    catching(printing({ ...readsOnce, onReply: (_, __, { print }) => print('fine') }), String),
  ),
  row('hypotenuse', 'swallows its error', SPLIT, catching(printing(readsOnce))),
  row('hypotenuse', 'stops early without a word', SPLIT, catching(playing({ ...hypotenuse, ...readsOnce }))),
  row(
    'hypotenuse',
    'hangs up after one read',
    SPLIT,
    printing({ ...readsOnce, parse: String, onReply: () => undefined }),
  ),
  row(
    'hypotenuse',
    'takes the last member for the result',
    'COM-CLIENT-JSON-SPELLING',
    printing({ parse: (text) => ({ result: /([\d.]+)\s*}$/.exec(text)?.[1] }) }, 1),
    { andSo: ['COM-CLIENT-JSON-UNKNOWN'] },
  ),
  row('sysinfo', 'goes on after one read', SPLIT, async (system) => {
    const conversation = await Conversation.open(SCRIPTS.sysinfo, system);
    conversation.write('GetHostname');
    await conversation.connection.read();
    conversation.write('GetMemory');
    conversation.connection.socket.end();
    await conversation.connection.closed();
  }),
  row('ideal', 'prints replies beside the wrong requests', 'COM-CLIENT-ID-ORDER', {
    pipelines: true,
    answers: undefined,
    onReply: (reply, [request], { print }) => print(`${(request as JsonObject).data}: ${(reply as JsonObject).data}`),
  }),
  row(
    'reaper',
    'goes on pinging after its reader has died',
    PUSH,
    async (system) => {
      const conversation = await Conversation.open({ ...reaper, takesUnasked: undefined }, system);
      let isReading = true;
      for (let id = 1; ; id++) {
        if (isReading)
          isReading = await conversation.exchange([ping(id)]).then(
            () => true,
            () => false,
          );
        else conversation.write(ping(id)[0]);
        if (!isReading) system.print('The ping timed out');
        await system.sleep(isReading ? 50 : 750);
      }
    },
    { only: ['pushes'] },
  ),
];

export const block = (name: string, content: string): Buffer =>
  Buffer.concat([writeUtf(name), prefixed(8, Buffer.from(content))]);

/** Offers one file. `sendsOn` gets the first status, or undefined before any has come. */
export function uploading(sendsOn: (status: unknown) => boolean, content = 'hello'): Program {
  return async (system) => {
    const conversation = await Conversation.open(ideal, system);
    conversation.write({ hash: 1, command: 'kit.upload', files: [{ name: 'a.txt', size: 5, type: '' }] });
    if (sendsOn(undefined)) conversation.connection.write(block('a.txt', content));
    const { status } = (await conversation.reply()) as JsonObject;
    if (sendsOn(status)) conversation.connection.write(block('a.txt', content));
    if (status === 1) await conversation.reply();
  };
}

const own: [ProtocolId, string, string | undefined, How, string[]?][] = [
  [
    'hypotenuse',
    'writes its length little-endian',
    FRAME,
    {
      encode: (request) =>
        Buffer.concat([integer(4, JSON.stringify(request).length).reverse(), Buffer.from(JSON.stringify(request))]),
    },
  ],
  [
    'hypotenuse',
    'counts the prefix in its length',
    FRAME,
    { encode: (request) => prefixed(4, Buffer.from(JSON.stringify(request)), JSON.stringify(request).length + 4) },
  ],
  [
    'hypotenuse',
    'floods with zeros',
    FRAME,
    async ({ connect }) => {
      const connection = await connect();
      connection.write(Buffer.alloc(8 << 20));
      await connection.closed();
    },
  ],
  ['hypotenuse', 'sends a side as a string', REQUEST, sends({ operation: 1, a: '3', b: 4 })],
  ['services', 'sends no header', 'SVC-CLIENT-HEADER', { preamble: undefined }],
  [
    'services',
    'sends a header with each request',
    'SVC-CLIENT-HEADER',
    {
      preamble: undefined,
      encode: (request) => Buffer.concat([SCRIPTS.services.preamble as Buffer, SCRIPTS.services.encode(request)]),
    },
  ],
  [
    'services',
    'writes standard UTF-8',
    FRAME,
    { encode: (request) => Buffer.concat([Buffer.of(0x74), prefixed(2, Buffer.from(JSON.stringify(request)))]) },
  ],
  ['services', 'leaves out an operand', REQUEST, sends({ type: 'add', num1: '3' })],
  [
    'ideal',
    'ends its frames with a stray byte',
    FRAME,
    { exchanges: [echo(1, 'a')], encode: (request) => Buffer.concat([ideal.encode(request), Buffer.from('\n')]) },
  ],
  ['ideal', 'counts its hashes from 0', REQUEST, { exchanges: [echo(0, 'a')] }],
  [
    'ideal',
    'takes a push for its reply',
    PUSH,
    { answers: undefined, takesUnasked: ({ hash, status }) => hash === undefined || status === undefined },
  ],
  ['ideal', 'takes a frame without status for its reply', 'IDL-CLIENT-IGNORE', { takesUnasked: ({ hash }) => !hash }],
  [
    'ideal',
    'sends its file at once',
    'IDL-CLIENT-FILES',
    uploading((status) => status === undefined),
    [FRAME as string],
  ],
  ['ideal', 'sends its file after any status', 'IDL-CLIENT-FILES', uploading((status) => status !== undefined)],
  ['ideal', 'sends a file of another size', 'IDL-CLIENT-FILES', uploading((status) => status === 1, 'hello!')],
  ['reaper', 'pretty-prints', FRAME, { encode: (request) => Buffer.from(`${JSON.stringify(request, null, 1)}\n`) }],
  ['reaper', 'sends its id as a string', REQUEST, sends({ type: 'ping', id: '1' })],
  ['reaper', 'does not register', 'RPR-CLIENT-REGISTER', { opening: undefined }],
  ['reaper', 'ignores pings', 'RPR-CLIENT-PING', { takesUnasked: ({ type }) => type !== 'response' }],
  [
    'reaper',
    'answers a ping without pong',
    'RPR-CLIENT-PING',
    {
      takesUnasked({ type, id }, write) {
        if (type === 'ping') write(response(id, { status: 200 }));
        return type !== 'response';
      },
    },
  ],
  [
    'reaper',
    'answers a voiding request',
    'RPR-CLIENT-VOID',
    {
      takesUnasked({ type, id = 0 }, write) {
        if (type !== 'response') write(response(id, { status: 200, pong: true }));
        return type !== 'response';
      },
    },
  ],
  ['jrr', 'ends a request with a newline', FRAME, sends({ text: 'ann|first|x#1\n' })],
  ['jrr', 'counts from -1', REQUEST, { exchanges: [call(-1, 'first')] }],
  ['jrr', 'sends "#" in a parameter', 'JRR-CLIENT-RESERVED', { exchanges: [call(1, 'first', 'a#b')] }],
  ['jrr', 'keeps line breaks before a response', 'JRR-CLIENT-LINE-BREAKS', { unwrap: String }],
  ['sysinfo', 'leaves an element open', FRAME, { encode: (name) => Buffer.from(`<Request><Name>${name}</Request>`) }],
  ['sysinfo', 'asks for an unknown name', REQUEST, sends('GetHostName2')],
  ['printer', 'writes 2 for true', FRAME, sends(job('Hello', { twoSided: 2 }))],
  ['printer', 'sends an undefined type', REQUEST, sends(job('Hello', { type: 7 }))],
  ['printer', 'counts characters for bytes', 'PRN-CLIENT-ONE-JOB', { exchanges: [[job('café'), true]] }],
  ['printer', 'sends two jobs', 'PRN-CLIENT-ONE-JOB', { exchanges: [[Buffer.concat([job('a'), job('b')]), true]] }],
  ['line-echo', 'ends its lines in LF', FRAME, { encode: (line) => Buffer.from(`${line}\n`) }],
  ['line-echo', 'sends a CR in a line', REQUEST, sends('one\rtwo')],
];

export const brokenClients: readonly TestClient[] = [
  ...common,
  ...quiet,
  ...own.map(([protocol, name, breaks, how, andSo]) => row(protocol, name, breaks, how, { andSo })),
];
