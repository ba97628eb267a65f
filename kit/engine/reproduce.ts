import { quote } from '../base/index.js';
import type { Protocol } from '../checks/types.js';
import { Secrets } from '../result/secrets/secrets.js';
import { isLeftToTheKit } from '../transport/address.js';
import type { TlsOptions } from '../transport/credentials.js';
import type { ClientOptions } from './client/options.js';
import { DEFAULTS, type RunOptions } from './options.js';
import type { Finding } from './server/cases/attempt.js';

/** npx refuses to run in some projects of pnpm, so a run that pnpm has started is repeated with pnpm. */
function asCommand(words: readonly string[]): string {
  const runner = process.env.npm_config_user_agent?.startsWith('pnpm/') ? 'pnpm exec' : 'npx';
  return `${runner} conformance ${words.join(' ')}`;
}

/** The words of a command. Each is quoted for the shell already. */
type Words = string[];

const flag = (name: string, value: string | number | undefined): Words =>
  value === undefined ? [] : [name, quote(String(value))];

/** A secret is named by its variable. */
export function optionWords(options: RunOptions['options'] = {}, secrets: Secrets): Words {
  return Object.entries(options).flatMap(([key, value]) => {
    const secret = secrets.all.find((each) => each.key === key);
    if (secret) return flag('--option-env', `${key}=${secret.variable}`);
    const word = secrets.quote(String(value));
    return ['--option', word === quote(String(value)) ? quote(`${key}=${value}`) : `${quote(`${key}=`)}${word}`];
  });
}

export const tlsWords = ({ tlsCa, tlsCert, tlsKey, tlsName, tlsInsecure }: TlsOptions): Words => [
  ...flag('--tls-ca', tlsCa),
  ...flag('--tls-cert', tlsCert),
  ...flag('--tls-key', tlsKey),
  ...flag('--tls-name', tlsName),
  ...(tlsInsecure ? ['--tls-insecure'] : []),
];

/** The shell command that repeats a finding. */
export function reproduceCommand(run: RunOptions, protocol: Protocol, { attempt, unrepeated }: Finding): string {
  const { target, start, cwd, reference, replay, timeout, concurrency, seed = DEFAULTS.seed } = run;
  const secrets = Secrets.of(protocol, run);
  const { oracle, oracleStart }: RunOptions = attempt.check.compares || unrepeated ? run : {};
  // A slow server gets fewer random cases unless they are asked for.
  const runs =
    run.runs ?? (attempt.testCase.runs > 0 && !unrepeated ? Math.max(DEFAULTS.runs, attempt.testCase.runs) : undefined);
  const words = [
    ...(replay ? ['replay', quote(replay.path)] : []),
    ...(reference ? ['--reference'] : []),
    ...flag('--target', reference && !isLeftToTheKit(target) ? undefined : target),
    ...tlsWords(run),
    ...startWords(run, secrets),
    ...flag('--oracle', oracle),
    ...(oracleStart === undefined ? [] : ['--oracle-start', secrets.quote(oracleStart.trimEnd())]),
    ...flag('--cwd', (start ?? oracleStart) === undefined || cwd === '.' ? undefined : cwd),
    ...flag('--protocol', protocol.locator),
    ...optionWords(run.options, secrets),
    ...(replay ? [] : [...selection(run, unrepeated ? undefined : attempt.check.id), ...flag('--seed', seed)]),
    ...flag('--runs', protocol.manifest.budget || replay ? run.runs : runs),
    ...flag('--timeout', timeout === DEFAULTS.timeoutMs ? undefined : timeout),
    ...flag('--concurrency', concurrency),
    ...(run.strict ? ['--strict'] : []),
  ];
  return asCommand(words);
}

/** The shell command that repeats these checks of a client. */
export function reproduceClientCommand(run: ClientOptions, checks: readonly string[]): string {
  const { protocol, listen, seed, timeout } = run;
  const secrets = Secrets.of(protocol, run);
  const words = [
    ...['client', quote(protocol.locator)],
    ...flag('--listen', listen),
    ...tlsWords(run),
    ...startWords(run, secrets),
    ...optionWords(run.options, secrets),
    ...checks.flatMap((id) => flag('--only', id)),
    ...flag('--seed', seed === DEFAULTS.seed ? undefined : seed),
    ...flag('--timeout', timeout === DEFAULTS.timeoutMs ? undefined : timeout),
    ...(run.strict ? ['--strict'] : []),
  ];
  return asCommand(words);
}

/** The line break that ends a script means nothing to the shell, and not every shell could be given it. */
function startWords(
  { start, startTimeout = 0 }: Pick<ClientOptions, 'start' | 'startTimeout'>,
  secrets: Secrets,
): Words {
  if (typeof start !== 'string') return [];
  const patience = startTimeout > DEFAULTS.startTimeoutMs ? startTimeout : undefined;
  return ['--start', secrets.quote(start.replace(/\n+$/, '')), ...flag('--start-timeout', patience)];
}

/** A failure that depends on what came before it takes the whole run to repeat. */
function selection({ only = [], skip = [] }: RunOptions, check: string | undefined): Words {
  if (check !== undefined) return flag('--only', check);
  return [...only.flatMap((glob) => flag('--only', glob)), ...skip.flatMap((glob) => flag('--skip', glob))];
}
