import { quote } from '../base/index.js';
import type { Protocol } from '../checks/types.js';
import { isLeftToTheKit } from '../transport/address.js';
import type { TlsOptions } from '../transport/credentials.js';
import type { ClientOptions } from './client/options.js';
import { DEFAULTS, type RunOptions } from './options.js';
import type { Finding } from './server/cases/attempt.js';

const flag = (name: string, value: string | number | undefined): string[] =>
  value === undefined ? [] : [name, String(value)];

export const optionWords = (options: RunOptions['options'] = {}): string[] =>
  Object.entries(options).flatMap(([key, value]) => flag('--option', `${key}=${value}`));

export const tlsWords = ({ tlsCa, tlsCert, tlsKey, tlsName, tlsInsecure }: TlsOptions): string[] => [
  ...flag('--tls-ca', tlsCa),
  ...flag('--tls-cert', tlsCert),
  ...flag('--tls-key', tlsKey),
  ...flag('--tls-name', tlsName),
  ...(tlsInsecure ? ['--tls-insecure'] : []),
];

/** The shell command that repeats a finding. */
export function reproduceCommand(run: RunOptions, protocol: Protocol, { attempt, unrepeated }: Finding): string {
  const { target, start, cwd, reference, replay, timeout, concurrency, seed = DEFAULTS.seed } = run;
  // A slow server gets fewer random cases unless they are asked for.
  const runs =
    run.runs ?? (attempt.testCase.runs > 0 && !unrepeated ? Math.max(DEFAULTS.runs, attempt.testCase.runs) : undefined);
  const words = [
    ...(replay ? ['replay', replay.path] : []),
    ...(reference ? ['--reference'] : []),
    ...flag('--target', reference && !isLeftToTheKit(target) ? undefined : target),
    ...tlsWords(run),
    ...startWords(run),
    ...flag('--cwd', start === undefined || cwd === '.' ? undefined : cwd),
    ...flag('--protocol', protocol.locator),
    ...optionWords(run.options),
    ...(replay ? [] : [...selection(run, unrepeated ? undefined : attempt.check.id), ...flag('--seed', seed)]),
    ...flag('--runs', protocol.manifest.budget || replay ? run.runs : runs),
    ...flag('--timeout', timeout === DEFAULTS.timeoutMs ? undefined : timeout),
    ...flag('--concurrency', concurrency),
    ...(run.strict ? ['--strict'] : []),
  ];
  return `npx conformance ${words.map(quote).join(' ')}`;
}

/** The shell command that repeats these checks of a client. */
export function reproduceClientCommand(run: ClientOptions, checks: readonly string[]): string {
  const { protocol, listen, seed, timeout } = run;
  const words = [
    ...['client', protocol.locator],
    ...flag('--listen', listen),
    ...tlsWords(run),
    ...startWords(run),
    ...optionWords(run.options),
    ...checks.flatMap((id) => flag('--only', id)),
    ...flag('--seed', seed === DEFAULTS.seed ? undefined : seed),
    ...flag('--timeout', timeout === DEFAULTS.timeoutMs ? undefined : timeout),
    ...(run.strict ? ['--strict'] : []),
  ];
  return `npx conformance ${words.map(quote).join(' ')}`;
}

/** The line break that ends a script means nothing to the shell, and not every shell could be given it. */
function startWords({ start, startTimeout = 0 }: Pick<ClientOptions, 'start' | 'startTimeout'>): string[] {
  if (typeof start !== 'string') return [];
  const patience = startTimeout > DEFAULTS.startTimeoutMs ? startTimeout : undefined;
  return ['--start', start.replace(/\n+$/, ''), ...flag('--start-timeout', patience)];
}

/** A failure that depends on what came before it takes the whole run to repeat. */
function selection({ only = [], skip = [] }: RunOptions, check: string | undefined): string[] {
  if (check !== undefined) return ['--only', check];
  return [...only.flatMap((glob) => ['--only', glob]), ...skip.flatMap((glob) => ['--skip', glob])];
}
