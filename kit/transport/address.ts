import { UsageError } from '../base/index.js';

export interface Address {
  readonly host: string;
  readonly port: number;
}

/** Where a server listens, and how it is reached. */
export type Endpoint =
  (Address & { readonly transport: 'tcp' | 'tls' }) | { readonly transport: 'unix'; readonly path: string };

export type Transport = Endpoint['transport'];

const FORM =
  /^(?:(?<scheme>tcp|tls):\/\/)?(?:(?:\[(?<ipv6>[0-9a-f:.]+(?:%[\w.-]+)?)\]|(?<name>[\p{L}\p{N}._-]*)):)?(?<port>\d+|\{port\})\/?$/iu;
/** `unix:8888` is a port on a host of that name. */
const UNIX = /^unix:(?!\d+$)(?:\/\/(?=[/{]))?(?<path>[^\0]*)$/i;

/**
 * Reads `HOST:PORT`, `PORT`, `:PORT`, `[::1]:PORT`, any of them after `tcp://` or `tls://`, and `unix:PATH`.
 * `{port}` gives the port 0, for one that is yet to be chosen. Only a listener may write that as 0.
 */
export function parseAddress(text: string, { listening = false } = {}): Endpoint {
  const path = UNIX.exec(text.trim())?.groups?.path;
  if (path) return { transport: 'unix', path };
  const parts = FORM.exec(text.trim())?.groups;
  if (!parts) throw new UsageError(`${JSON.stringify(text)} is not an address. ${hint(text)}`);
  const port = Number(parts.port);
  if (port > 65535 || (port === 0 && !listening)) {
    throw new UsageError(`${JSON.stringify(text)} has no valid port: a port is from 1 to 65535.`);
  }
  const host = parts.ipv6 ?? (parts.name || (listening ? '127.0.0.1' : 'localhost'));
  return { transport: parts.scheme?.toLowerCase() === 'tls' ? 'tls' : 'tcp', host, port: port || 0 };
}

/** Whether an address leaves its port or its folder for the kit to choose. */
export const isLeftToTheKit = (address: string | number | undefined): boolean => /\{(port|dir)\}/.test(String(address));

/** The address of a server that runs already. */
export function parseRunningAddress(text: string): Endpoint {
  if (!isLeftToTheKit(text)) return parseAddress(text);
  throw new UsageError(`${JSON.stringify(text)} is not an address: {port} and {dir} are for a run with --start.`);
}

function hint(text: string): string {
  if (/^(unix:|\.{0,2}\/)/i.test(text)) return 'Write a Unix socket as unix:PATH, such as unix:/run/server.sock.';
  if (/^(?!tcp:|tls:)\w+:\/\//i.test(text)) return 'Write HOST:PORT, tls://HOST:PORT or unix:PATH.';
  if (/^[^[]*:.*:\d+$/.test(text.replace(/^\w+:\/\//, ''))) return 'Put an IPv6 address in brackets: [::1]:8888.';
  return /^tls:/i.test(text) ? 'Write tls://HOST:PORT.' : 'Write HOST:PORT, such as localhost:8888.';
}

export function formatAddress(address: Address | Endpoint): string {
  if ('path' in address) return `unix:${address.path}`;
  const { host, port } = address;
  const scheme = 'transport' in address && address.transport === 'tls' ? 'tls://' : '';
  return `${scheme}${host.includes(':') ? `[${host}]` : host}:${port}`;
}
