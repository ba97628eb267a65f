import type { OperationSpec, OptionSpec } from '../../generated/kit/manifest.js';
import { didYouMean, either, mapMembers, quoted, UsageError } from '../base/index.js';
import { Tags } from '../wire/layout/tags.js';
import type { ProtocolOptions } from '../wire/types.js';
import type { Manifest } from './types.js';

/** Refuses an option that the protocol does not declare, and a value that it does not take. */
export function checkOptions({ manifest }: { readonly manifest: Manifest }, options: ProtocolOptions): void {
  for (const [key, value] of Object.entries(options)) {
    const complaint = optionComplaint(manifest, key, value);
    if (complaint) throw new UsageError(complaint);
  }
}

export function optionComplaint({ id, options = {} }: Manifest, key: string, value?: string): string | undefined {
  const known = Object.keys(options);
  if (known.includes(key)) {
    const { values, range } = options[key] as OptionSpec;
    const numbers = range === undefined ? undefined : Tags.of(range);
    const isTaken =
      value === undefined ||
      (values?.includes(value) ?? (!numbers || (/^-?\d+$/.test(value) && numbers.has(Number(value)))));
    const wanted = values ? either(values.map(quoted)) : `a whole number from ${numbers}`;
    return isTaken ? undefined : `The option ${key} of ${id} takes ${wanted}, not ${quoted(value)}.`;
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
export function whyBarred(onlyWith: OperationSpec['onlyWith'] = {}, given: ProtocolOptions): string | undefined {
  const lacking = Object.entries(onlyWith).filter(([key, value]) =>
    value === true ? !given[key] : given[key] !== value,
  );
  const flags = lacking.map(([key, value]) => `--option ${key}=${value === true ? 'VALUE' : value}`);
  return flags.length > 0 ? `It runs only with ${flags.join(' ')}.` : undefined;
}
