import type { OperationSpec, OptionSpec } from '../../generated/kit/manifest.js';
import { didYouMean, either, mapMembers, quoted, UsageError } from '../base/index.js';
import { Tags } from '../wire/layout/tags.js';
import type { ProtocolOptions } from '../wire/types.js';
import type { Manifest } from './types.js';

/** Where a protocol's own settings come from. */
export interface OptionSources {
  /** The protocol's own settings. */
  readonly options?: ProtocolOptions | undefined;
  /** For each setting, the environment variable that gives it unless `options` does. Such a value is a secret. */
  readonly optionEnv?: Readonly<Record<string, string>> | undefined;
}

/** The values of the options. With a manifest, the variables that it names give those that are left. */
export function readOptions({ options = {}, optionEnv = {} }: OptionSources, manifest?: Manifest): ProtocolOptions {
  const usual = Object.entries(manifest?.options ?? {}).flatMap(([key, { env }]) =>
    env && process.env[env] ? [[key, process.env[env]]] : [],
  );
  const named = Object.entries(optionEnv).filter(([key]) => !Object.hasOwn(options, key));
  return {
    ...Object.fromEntries([...usual, ...named.map(([key, name]) => [key, variableFor(key, name)])]),
    ...options,
  };
}

/** The name is not repeated where it is none: it may be the value, given by mistake. */
function variableFor(key: string, name: string): string {
  if (!/^[A-Za-z_]\w*$/.test(name))
    throw new UsageError(`--option-env ${key}= takes the name of an environment variable.`);
  const value = process.env[name];
  if (value) return value;
  const state = value === undefined ? 'not set' : 'empty';
  throw new UsageError(`The option ${key} comes from the environment variable ${name}, which is ${state}.`);
}

/** `top` overrules `below`, whether it gives a value or a variable. What was a secret stays one. */
export function layered(below: OptionSources, top: OptionSources) {
  const kept = Object.entries(below.options ?? {}).filter(([key]) => !Object.hasOwn(top.optionEnv ?? {}, key));
  return {
    options: { ...Object.fromEntries(kept), ...top.options },
    optionEnv: { ...below.optionEnv, ...top.optionEnv },
  };
}

/** Refuses an option that the protocol does not declare, and a value that it does not take. */
export function checkOptions({ manifest }: { readonly manifest: Manifest }, options: ProtocolOptions): void {
  for (const [key, value] of Object.entries(options)) {
    const complaint = optionComplaint(manifest, key, value);
    if (complaint) throw new UsageError(complaint);
  }
}

function valuesOf(option: OptionSpec | undefined, given: string | undefined): string[] {
  if (given === undefined) return [];
  return option?.list ? given.split(',').map((item) => item.trim()) : [given];
}

export function optionComplaint({ id, options = {} }: Manifest, key: string, value?: string): string | undefined {
  const known = Object.keys(options);
  if (known.includes(key)) {
    const { values, range, secret, list } = options[key] as OptionSpec;
    const numbers = range === undefined ? undefined : Tags.of(range);
    const isTaken = (item: string): boolean =>
      values?.includes(item) ?? (!numbers || (/^-?\d+$/.test(item) && numbers.has(Number(item))));
    const wrong = valuesOf(options[key], value).find((item) => !isTaken(item));
    if (wrong === undefined) return undefined;
    const one = values ? either(values.map(quoted)) : `a whole number from ${numbers}`;
    const wanted = list ? `${one}, or several with commas between them` : one;
    return `The option ${key} of ${id} takes ${wanted}${secret ? '' : `, not ${quoted(wrong)}`}.`;
  }
  const mend = known.length === 0 ? ' It takes none.' : didYouMean(key, known) || ` It takes: ${known.join(', ')}.`;
  return `${id} has no option ${JSON.stringify(key)}.${mend}`;
}

/** The options that were given, and the manifest's defaults for the rest. */
export function withDefaults(manifest: Manifest, options: ProtocolOptions): ProtocolOptions {
  const defaults = Object.entries(manifest.options ?? {}).flatMap(([key, option]) =>
    option.default === undefined ? [] : [[key, option.default] as const],
  );
  return { ...Object.fromEntries(defaults), ...options };
}

/** The options as expressions read them: one that has a `range` is a number. */
export function typedOptions({ options = {} }: Manifest, given: ProtocolOptions): Record<string, string | number> {
  return mapMembers(given, (value, key) => (options[key]?.range ? Number(value) : value)) as Record<
    string,
    string | number
  >;
}

/** Why these options do not meet an `onlyWith`, if they do not. */
export function whyBarred(
  onlyWith: OperationSpec['onlyWith'],
  { manifest: { options = {} }, options: given }: { readonly manifest: Manifest; readonly options: ProtocolOptions },
): string | undefined {
  const lacking = Object.entries(onlyWith ?? {}).filter(([key, value]) =>
    value === true ? !given[key] : !valuesOf(options[key], given[key]).includes(value),
  );
  const flags = lacking.map(([key, value]) => {
    if (value === true) return `--option ${key}=VALUE`;
    return options[key]?.list ? `${value} in --option ${key}` : `--option ${key}=${value}`;
  });
  return flags.length > 0 ? `It runs only with ${flags.join(' ')}.` : undefined;
}

/** Completes "It needs". */
export function howToGive({ options = {} }: Manifest, name: string): string {
  const { env } = options[name] ?? {};
  return `--option ${name}=VALUE${env ? `, or the environment variable ${env}` : ''}`;
}
