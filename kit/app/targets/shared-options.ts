import { didYouMean, memo, UsageError } from '../../base/index.js';
import { checksOf } from '../../checks/all.js';
import { prepareProtocol } from '../../checks/prepare.js';
import type { Protocol } from '../../checks/types.js';
import { hasOracle, type RunOptions } from '../../engine/options.js';
import { applySelection, selectChecks } from '../../engine/select.js';
import { checkOptions, readOptions } from '../../spec/options.js';
import type { ProtocolOptions } from '../../wire/types.js';

type Shared = Pick<RunOptions, 'only' | 'skip' | 'options' | 'oracle' | 'oracleStart'>;

/** The globs and settings that runs of several protocols share. Each need only fit some of the protocols. */
export class SharedOptions {
  readonly #checksOf = memo((protocol: Protocol) =>
    prepareProtocol(protocol, readOptions({ options: this.#optionsOf(protocol) }, protocol.manifest)).then((prepared) =>
      checksOf(prepared, hasOracle(this.shared)),
    ),
  );

  constructor(readonly shared: Shared) {}

  get isEmpty(): boolean {
    return !this.#selects && Object.keys(this.shared.options ?? {}).length === 0;
  }

  /** The part that concerns one protocol. Undefined when no check of it is selected. */
  async partFor(protocol: Protocol): Promise<Shared | undefined> {
    const options = this.#optionsOf(protocol);
    if (!this.#selects) return { options };
    const { only = [] } = this.shared;
    const { selected, idleGlobs } = await applySelection(await this.#checksOf(protocol), this.shared);
    if (selected.length === 0) return undefined;
    return { options, only: only.filter((glob) => !idleGlobs.includes(glob)) };
  }

  /** Throws `UsageError` for a glob or a setting that fits none of these protocols. */
  async demand(protocols: readonly Protocol[]): Promise<void> {
    const { options = {} } = this.shared;
    if (protocols.length === 1 && protocols[0]) checkOptions(protocols[0], options);
    const declared = protocols.flatMap(({ manifest }) => Object.keys(manifest.options ?? {}));
    const idle = Object.keys(options).find((key) => !declared.includes(key));
    if (idle !== undefined) {
      const hint = didYouMean(idle, declared);
      throw new UsageError(`None of the protocols has the option ${JSON.stringify(idle)}.${hint}`);
    }
    if (!this.#selects) return;
    await selectChecks((await Promise.all(protocols.map((each) => this.#checksOf(each)))).flat(), this.shared);
  }

  get #selects(): boolean {
    return Boolean(this.shared.only?.length || this.shared.skip?.length);
  }

  #optionsOf({ manifest }: Protocol): ProtocolOptions {
    const given = Object.entries(this.shared.options ?? {});
    return Object.fromEntries(given.filter(([key]) => Object.hasOwn(manifest.options ?? {}, key)));
  }
}
