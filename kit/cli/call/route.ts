import type { Caller, CallOptions, ClientModule } from '../../spec/reference.js';
import { type Endpoint, formatAddress } from '../../transport/address.js';
import { connect } from '../../transport/connect.js';
import { DialError } from '../../transport/dial.js';
import { Listener } from '../../transport/listener.js';
import { startRelay } from '../../transport/relay.js';
import type { Stream } from '../../transport/stream.js';
import type { Tls } from '../../transport/tls.js';

/** What a caller is told, whatever the transport. */
export interface CallSetup extends Omit<CallOptions, 'host' | 'port'> {
  readonly endpoint: Endpoint;
  readonly tls: Tls;
  /** Whether the manifest's handshake is played. A reference client has its own. */
  readonly shakesHands: boolean;
}

/** Rejects with a whole sentence. */
export function connectTo({ endpoint, tls, timeoutMs }: CallSetup): Promise<Stream> {
  return connect(endpoint, tls, timeoutMs).catch((error: unknown) => {
    if (!(error instanceof DialError)) throw error;
    throw new Error(`Cannot connect to ${formatAddress(endpoint)}: ${error.message}.`);
  });
}

/** A reference client knows only TCP. For another transport it gets a free port on loopback, which the kit relays. */
export async function openReferenceCaller(client: ClientModule, setup: CallSetup): Promise<Caller> {
  const { endpoint, tls, shakesHands, ...options } = setup;
  if (endpoint.transport === 'tcp') return client.openCaller({ ...options, host: endpoint.host, port: endpoint.port });
  // The first connection is made here, where its failure can be told as it is.
  const ready = [await connectTo(setup)];
  const listener = await Listener.open({ transport: 'tcp', host: '127.0.0.1', port: 0 });
  let unreachable: Error | undefined;
  const stopRelay = startRelay(listener, {
    connect: async () => ready.pop() ?? connectTo(setup),
    onUnreachable: (error) => {
      unreachable = error;
    },
  });
  const stop = (): void => {
    stopRelay();
    ready.pop()?.destroy();
  };
  try {
    const caller = await client.openCaller({ ...options, host: '127.0.0.1', port: listener.port });
    return {
      call: (request) => caller.call(request).catch((error: unknown) => Promise.reject(unreachable ?? error)),
      close: () => caller.close().finally(stop),
    };
  } catch (error) {
    stop();
    throw error;
  }
}
