import { didYouMean, UsageError } from '../base/index.js';
import type { ProtocolOptions } from '../wire/types.js';
import type { Manifest } from './types.js';

/** Refuses an option that the protocol does not declare. */
export function checkOptions({ manifest }: { readonly manifest: Manifest }, options: ProtocolOptions): void {
  for (const key of Object.keys(options)) {
    const complaint = optionComplaint(manifest, key);
    if (complaint) throw new UsageError(complaint);
  }
}

export function optionComplaint({ id, options = {} }: Manifest, key: string): string | undefined {
  const known = Object.keys(options);
  if (known.includes(key)) return undefined;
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
