import type { Protocol, Suite } from '../checks/types.js';
import { withDefaults } from '../spec/options.js';
import type { ClientModule, ServerModule } from '../spec/reference.js';
import { sidesChangedIn, wireSpecIn } from '../spec/state-wire.js';
import type { Manifest, Requirement, SchemaSet, Transcript } from '../spec/types.js';
import { buildWire } from '../wire/build-wire.js';
import type { ProtocolOptions, Wire, WireModule } from '../wire/types.js';

/** A protocol's checked data: precompiled for a bundled one, read from its sources for a user's. */
export interface Definition {
  readonly manifest: Manifest;
  readonly requirements: readonly Requirement[];
  readonly schemas: SchemaSet;
  readonly transcripts: Readonly<Record<string, Transcript>>;
  readonly wireModule?: WireModule;
  readonly notes?: readonly string[];
}

/** The code that a protocol has, each part loaded when it is first needed. */
export interface ProtocolCode {
  readonly suite?: () => Promise<{ readonly default: Suite }>;
  readonly server?: () => Promise<ServerModule>;
  readonly client?: () => Promise<ClientModule>;
}

/** An entry of generated/bundled.ts. */
export interface BundledProtocol extends ProtocolCode, Pick<Manifest, 'id' | 'title' | 'summary' | 'port'> {
  readonly definition: () => Promise<{ readonly definition: Definition }>;
}

export function wireOf(
  manifest: Manifest,
  wireModule: WireModule | undefined,
  options: ProtocolOptions,
  state?: string,
): Wire {
  const parts = { ...wireModule?.(withDefaults(manifest, options)) };
  // A state's own framing and codec go before those of a wire.ts. A cipher stays.
  for (const side of sidesChangedIn(manifest, state)) parts[side] = { transform: parts[side]?.transform };
  return buildWire(wireSpecIn(manifest, state), parts);
}

export function protocolOf(definition: Definition, code: ProtocolCode, root: string, locator: string): Protocol {
  const { manifest, requirements, schemas, transcripts, wireModule, notes } = definition;
  return {
    id: manifest.id,
    locator,
    root,
    manifest,
    requirements: new Map(requirements.map((requirement) => [requirement.id, requirement])),
    schemas,
    transcripts,
    notes,
    wire: (options, state) => wireOf(manifest, wireModule, options, state),
    suite: async () => (await code.suite?.())?.default ?? {},
    referenceServer: async () => code.server?.(),
    referenceClient: async () => code.client?.(),
  };
}
