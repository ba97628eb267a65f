import { UsageError } from '../base/index.js';

export interface Address {
  readonly host: string;
  readonly port: number;
}

const FORM =
  /^(?:tcp:\/\/)?(?:(?:\[(?<ipv6>[0-9a-f:.]+(?:%[\w.-]+)?)\]|(?<name>[\p{L}\p{N}._-]*)):)?(?<port>\d+)\/?$/iu;

/** Reads `HOST:PORT`, `PORT`, `:PORT`, `[::1]:PORT` or `tcp://HOST:PORT`. Port 0 is only for listening. */
export function parseAddress(text: string, { listening = false } = {}): Address {
  const parts = FORM.exec(text.trim())?.groups;
  if (!parts) throw new UsageError(`${JSON.stringify(text)} is not an address. ${hint(text)}`);
  const port = Number(parts.port);
  if (port > 65535 || (port === 0 && !listening)) {
    throw new UsageError(`${JSON.stringify(text)} has no valid port: a port is from 1 to 65535.`);
  }
  return { host: parts.ipv6 ?? (parts.name || (listening ? '127.0.0.1' : 'localhost')), port };
}

function hint(text: string): string {
  if (/^(?!tcp:)\w+:\/\//i.test(text)) return 'The kit speaks plain TCP: write HOST:PORT.';
  if (/^[^[]*:.*:\d+$/.test(text.replace(/^tcp:\/\//i, ''))) return 'Put an IPv6 address in brackets: [::1]:8888.';
  return 'Write HOST:PORT, such as localhost:8888.';
}

export function formatAddress({ host, port }: Address): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}
