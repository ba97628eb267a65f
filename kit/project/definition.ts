import type { Protocol, Suite } from '../checks/types.js';
import { withDefaults } from '../spec/options.js';
import type { ClientModule, ServerModule } from '../spec/reference.js';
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

export function wireOf(manifest: Manifest, wireModule: WireModule | undefined, options: ProtocolOptions): Wire {
  return buildWire(manifest.wire, wireModule?.(withDefaults(manifest, options)));
}

export function protocolOf(definition: Definition, code: ProtocolCode, root: string, locator: string): Protocol {
  const { manifest, requirements, schemas, transcripts, wireModule } = definition;
  return {
    id: manifest.id,
    locator,
    root,
    manifest,
    requirements: new Map(requirements.map((requirement) => [requirement.id, requirement])),
    schemas,
    transcripts,
    wire: (options) => wireOf(manifest, wireModule, options),
    suite: async () => (await code.suite?.())?.default ?? {},
    referenceServer: async () => code.server?.(),
    referenceClient: async () => code.client?.(),
  };
}
