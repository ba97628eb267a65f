// The packets of MQTT 3.1.1, read and written from the standard alone.
import { isUtf8 } from 'node:buffer';

export const [CONNECT, CONNACK, PUBLISH, PUBACK, PUBREC, PUBREL, PUBCOMP] = [1, 2, 3, 4, 5, 6, 7] as const;
export const [SUBSCRIBE, SUBACK, UNSUBSCRIBE, UNSUBACK] = [8, 9, 10, 11] as const;
export const [PINGREQ, PINGRESP, DISCONNECT] = [12, 13, 14] as const;

export interface Message {
  readonly topic: string;
  readonly payload: Buffer;
  readonly qos: number;
  readonly retain: boolean;
  readonly dup: boolean;
}

export interface Connect {
  readonly level: number;
  readonly clean: boolean;
  readonly keepAlive: number;
  readonly clientId: string;
  readonly will?: Message | undefined;
  readonly userName?: string | undefined;
  readonly password?: string | undefined;
}

export type Filter = readonly [filter: string, qos: number];

/** Each type has only some of the members. */
export interface Packet {
  readonly type: number;
  /** In place of the right ones. */
  readonly flags?: number;
  readonly id?: number | undefined;
  readonly connect?: Connect;
  readonly message?: Message;
  readonly filters?: readonly Filter[];
  /** The bytes that end a CONNACK or a SUBACK. */
  readonly codes?: readonly number[];
}

/** Hears what is wrong with a packet. If it returns, the packet is read on as well as it can be. */
export type Objection = (violation: string) => void;

const flagsOf = (type: number): number => (type === PUBREL || type === SUBSCRIBE || type === UNSUBSCRIBE ? 2 : 0);

/** The size of the first packet, and where its body begins. */
export function extentOf(input: Buffer): { start: number; end: number } | undefined | 'bad-frame' {
  let length = 0;
  for (const [at, byte] of input.subarray(1, 5).entries()) {
    length += (byte & 0x7f) << (7 * at);
    if (byte < 0x80) return { start: at + 2, end: at + 2 + length };
  }
  return input.length < 5 ? undefined : 'bad-frame';
}

class Fields {
  constructor(
    public rest: Buffer,
    readonly object: Objection,
  ) {}

  take(size: number, field: string): Buffer {
    if (this.rest.length < size) this.object(`no ${field}`);
    const taken = this.rest.subarray(0, size);
    this.rest = this.rest.subarray(size);
    return taken;
  }

  number(size: number, field: string): number {
    return this.take(size, field).reduce((value, byte) => 256 * value + byte, 0);
  }

  binary(field: string): Buffer {
    return this.take(this.number(2, field), field);
  }

  string(field: string): string {
    const bytes = this.binary(field);
    if (!isUtf8(bytes)) this.object(/\xed[\xa0-\xbf]/.test(bytes.toString('latin1')) ? 'surrogate' : `bad ${field}`);
    if (bytes.includes(0)) this.object(`null in ${field}`);
    return bytes.toString();
  }

  topic(field: string): string {
    const topic = this.string(field);
    if (topic === '') this.object(`no ${field}`);
    if (/[+#]/.test(topic)) this.object(`wildcard in ${field}`);
    return topic;
  }

  id(): number {
    const id = this.number(2, 'id');
    if (id === 0) this.object('id 0');
    return id;
  }
}

function readConnect(fields: Fields): Connect {
  const { object } = fields;
  if (fields.string('name') !== 'MQTT') object('wrong name');
  const level = fields.number(1, 'level');
  const flags = fields.number(1, 'flags');
  const keepAlive = fields.number(2, 'keep-alive');
  const [hasWill, qos, retain, hasPassword, hasUser] = [
    flags & 4,
    (flags >> 3) & 3,
    flags & 32,
    flags & 64,
    flags & 128,
  ];
  if (flags & 1) object('reserved flag');
  if (qos === 3) object('will QoS 3');
  if (!hasWill && qos) object('will QoS without a will');
  if (!hasWill && retain) object('will retain without a will');
  if (hasPassword && !hasUser) object('password without a user name');
  const clientId = fields.string('client id');
  const will = hasWill
    ? { topic: fields.topic('will'), payload: fields.binary('will'), qos, retain: retain > 0, dup: false }
    : undefined;
  const userName = hasUser ? fields.string('user name') : undefined;
  const password = hasPassword ? fields.binary('password').toString() : undefined;
  if (fields.rest.length > 1) {
    fields.binary('field');
    object(`unflagged ${fields.rest.length > 0 ? 'will' : hasUser ? 'password' : 'user name'}`);
    fields.rest = Buffer.alloc(0);
  }
  return { level, clean: (flags & 2) > 0, keepAlive, clientId, will, userName, password };
}

function readPublish(fields: Fields, flags: number): Packet {
  const [dup, qos, retain] = [(flags & 8) > 0, (flags >> 1) & 3, (flags & 1) > 0];
  if (qos === 3) fields.object('QoS 3');
  if (qos === 0 && dup) fields.object('DUP at QoS 0');
  const topic = fields.topic('topic');
  const id = qos > 0 ? fields.id() : undefined;
  const payload = fields.take(fields.rest.length, 'payload');
  return { type: PUBLISH, id, message: { topic, payload, qos: Math.min(qos, 2), retain, dup } };
}

function readFilters(fields: Fields, type: number): Filter[] {
  const field = type === SUBSCRIBE ? 'filter' : 'filter to remove';
  const filters: Filter[] = [];
  if (fields.rest.length === 0) fields.object(`not one ${field}`);
  while (fields.rest.length > 0) {
    const filter = fields.string(field);
    const qos = type === SUBSCRIBE ? fields.number(1, 'QoS') : 0;
    if (qos > 2) fields.object('bad QoS of a filter');
    filters.push([filter, Math.min(qos & 3, 2)]);
  }
  return filters;
}

/** What is wrong with a filter, if anything. */
export function faultOfFilter(filter: string): string | undefined {
  if (filter === '') return 'empty filter';
  if (/[^/]#|#./s.test(filter)) return 'misplaced #';
  return /[^/]\+|\+[^/]/.test(filter) ? 'misplaced +' : undefined;
}

function readBody(type: number, flags: number, fields: Fields): Packet {
  if (type === CONNECT) return { type, connect: readConnect(fields) };
  if (type === PUBLISH) return readPublish(fields, flags);
  if (type >= PUBACK && type <= PUBCOMP) return { type, id: fields.id() };
  if (type === SUBSCRIBE || type === UNSUBSCRIBE) return { type, id: fields.id(), filters: readFilters(fields, type) };
  if (type === PINGREQ || type === DISCONNECT) return { type };
  fields.object(type === 0 || type === 15 ? 'reserved type' : 'type of a server');
  fields.rest = Buffer.alloc(0);
  return { type };
}

/** Reads one whole packet of a client. */
export function read(bytes: Buffer, object: Objection): Packet {
  const [type, flags] = [bytes.readUInt8(0) >> 4, bytes.readUInt8(0) & 15];
  const { start } = extentOf(bytes) as { start: number };
  const fields = new Fields(bytes.subarray(start), object);
  if (type !== PUBLISH && flags !== flagsOf(type)) object(`flags of ${type}`);
  const packet = readBody(type, flags, fields);
  if (fields.rest.length > 0) object('bytes left over');
  return packet;
}

const word = (value: number): Buffer => Buffer.of(value >> 8, value & 0xff);

const lengthOf = (size: number): number[] => (size < 128 ? [size] : [(size & 0x7f) | 0x80, ...lengthOf(size >> 7)]);

/** Writes one packet of a broker. */
export function write({ type, flags, id, message, codes = [] }: Packet): Buffer {
  const topic = message ? [word(Buffer.byteLength(message.topic)), Buffer.from(message.topic)] : [];
  const body = Buffer.concat([
    ...topic,
    ...(id === undefined ? [] : [word(id)]),
    message?.payload ?? Buffer.from(codes),
  ]);
  const right = message ? (Number(message.dup) << 3) | (message.qos << 1) | Number(message.retain) : flagsOf(type);
  return Buffer.concat([Buffer.of((type << 4) | (flags ?? right), ...lengthOf(body.length)), body]);
}
