import { buildWire, type Manifest, type Wire } from 'tcp-conformance';

/** The `wire` member of a manifest, or a wire that is already built. */
export type WireChoice = NonNullable<Manifest['wire']> | Wire;

function isBuilt(choice: WireChoice): choice is Wire {
  return choice.client?.framing !== undefined && 'reader' in choice.client.framing;
}

export function resolveWire(choice: WireChoice): Wire {
  return isBuilt(choice) ? choice : buildWire(choice);
}
