import { Secrets } from '../result/secrets/secrets.js';
import { checkOptions, type OptionSources, readOptions } from '../spec/options.js';
import type { ProtocolSpec } from '../spec/types.js';
import type { ProtocolOptions } from '../wire/types.js';

export interface OptionFlags extends Pick<OptionSources, 'optionEnv'> {
  readonly option?: Record<string, string>;
}

export const sourcesOf = ({ option, optionEnv }: OptionFlags): OptionSources => ({ options: option, optionEnv });

export interface Settings {
  readonly options: ProtocolOptions;
  readonly secrets: Secrets;
}

export function settingsOf(protocol: ProtocolSpec, flags: OptionFlags): Settings {
  const options = readOptions(sourcesOf(flags), protocol.manifest);
  return { options, secrets: Secrets.of(protocol, { options, optionEnv: flags.optionEnv }) };
}

/** Runs a command that makes no report with the protocol's settings. What it complains of holds no secret. */
export async function withSettings<T>(
  protocol: ProtocolSpec,
  flags: OptionFlags,
  act: (settings: Settings) => Promise<T>,
): Promise<T> {
  const settings = settingsOf(protocol, flags);
  try {
    checkOptions(protocol, settings.options);
    return await act(settings);
  } catch (error) {
    if (error instanceof Error && !settings.secrets.isEmpty)
      error.message = settings.secrets.hide(error.message, 'prose');
    throw error;
  }
}
