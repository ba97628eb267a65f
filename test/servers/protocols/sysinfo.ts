import { randomInt } from 'node:crypto';
import type { Implementation } from '../harness/table.js';
import type { Link } from '../harness/types.js';
import { leading, through } from './bytes.js';

export type Elements = Record<string, string | number | bigint>;

export interface Hooks {
  /** The characters that it ignores between requests. */
  ignores: string;
  matches(sent: string, known: string): boolean;
  hostname(): Elements;
  memory(): Elements;
  random(): Elements;
  /** Undefined: no reply. */
  unknown(name: string, link: Link): Elements | undefined;
  render(elements: Elements): string;
  lineEnd: string;
}

export const tags = (elements: Elements, between = ''): string =>
  Object.entries(elements)
    .map(([name, text]) => `<${name}>${text}</${name}>`)
    .join(between);

export const hostname = (Hostname: string): Elements => ({ Name: 'HostnameResponse', Hostname });
export const memory = (bytes: Elements[string]): Elements => ({ Name: 'MemoryResponse', TotalPhysicalMemory: bytes });
export const random = (number: Elements[string]): Elements => ({ Name: 'RandomNumberResponse', Number: number });

const correct: Hooks = {
  ignores: ' \t\r\n',
  matches: (sent, known) => sent === known,
  hostname: () => hostname('alpha'),
  memory: () => memory(8 * 2 ** 30),
  random: () => random(randomInt(2 ** 31)),
  unknown: () => ({ Name: 'UnknownResponse' }),
  render: (elements) => `<Response>${tags(elements)}</Response>`,
  lineEnd: '\n',
};

export const sysinfo: Implementation<Hooks> = {
  protocol: 'sysinfo',
  correct,
  create: (hooks) => (link) => {
    function answer(name: string): Elements | undefined {
      if (hooks.matches(name, 'GetHostname')) return hooks.hostname();
      if (hooks.matches(name, 'GetMemory')) return hooks.memory();
      return hooks.matches(name, 'GetRandomNumber') ? hooks.random() : hooks.unknown(name, link);
    }

    return {
      skip: (input) => leading(hooks.ignores, input),
      measure: (input) => through('</Request>', input),
      handle(message) {
        const [, name] = /^<Request>.*?<Name>([^<]*)<\/Name>/s.exec(message.toString()) ?? [];
        if (name === undefined) return link.report('bad-input');
        const reply = answer(name);
        if (reply) link.send(Buffer.from(hooks.render(reply) + hooks.lineEnd));
      },
    };
  },
};
