// For each row of the benchmark: the server, the bare one beside it, and an everyday request with its reply as bytes.
import { hostname } from 'node:os';

const text = (string) => Buffer.from(string);

function counted(size, string, code = '') {
  const length = Buffer.alloc(size);
  length.writeUIntBE(string.length, 0, size);
  return Buffer.concat([text(code), length, text(string)]);
}

const job = {
  onePerConnection: true,
  request: Buffer.concat([Buffer.alloc(9), counted(4, 'A page of text. '.repeat(64))]),
  reply: Buffer.of(1),
};

export const EXCHANGES = [
  {
    server: 'hypotenuse',
    request: counted(4, '{"operation":1,"a":5,"b":10.5}'),
    reply: counted(4, `{"operation":1,"a":5,"b":10.5,"result":${Math.hypot(5, 10.5)}}`),
  },
  {
    server: 'services',
    preamble: Buffer.from('aced0005', 'hex'),
    request: counted(2, '{"type":"add","num1":"3","num2":"4"}', 't'),
    reply: counted(2, '{"type":"add","ok":true,"result":7}'),
  },
  {
    server: 'ideal',
    request: counted(2, '{"hash":7,"command":"kit.echo","data":"hello"}'),
    reply: counted(2, '{"hash":7,"status":200,"data":"hello"}'),
  },
  {
    server: 'reaper',
    request: text('{"type":"ping","id":1}\n'),
    reply: text('{"type":"response","data":{"id":1,"status":200,"pong":true}}\n'),
  },
  {
    server: 'jrr',
    request: text('JRR_CLIENT|TEST METHOD|param1#0$'),
    reply: text('0|JRR_CLIENT|0|TEST METHOD|UnImplementedValue|$'),
  },
  {
    server: 'sysinfo',
    request: text('<Request><Name>GetHostname</Name></Request>'),
    reply: text(`<Response><Name>HostnameResponse</Name><Hostname>${hostname()}</Hostname></Response>\n`),
  },
  {
    server: 'line-echo',
    greeting: text('Welcome\r\n'),
    request: text('hello\r\n'),
    reply: text('You said: hello\r\n'),
  },
  { ...job, server: 'printer-no-disk', title: 'printer, jobs discarded', bare: 'echo-once' },
  {
    ...job,
    server: 'printer',
    title: 'printer, jobs spooled, beside an echo that syncs each to a file',
    bare: 'echo-stored',
  },
];
