import type { Protocol } from '../../checks/types.js';
import type { Endpoint } from '../../transport/address.js';
import type { TlsOptions } from '../../transport/credentials.js';
import type { RunOptions } from '../options.js';
import type { RunningClient } from './launch.js';
import type { ClientEventListener } from './mock-server.js';

type Shared =
  'options' | 'optionEnv' | 'only' | 'skip' | 'seed' | 'timeout' | 'startTimeout' | 'strict' | 'signal' | 'onProgress';

/** One run against one client. Without `start` it lasts until `signal` aborts. */
export interface ClientOptions extends Pick<RunOptions, Shared>, TlsOptions {
  readonly protocol: Protocol;
  /** An address or a port. Left out: a free port if `start` can be told it, and else the protocol's. */
  readonly listen?: string | undefined;
  /** A shell command, in which `{port}` is the kit's port, or a function that starts the client. */
  readonly start?: string | ((port: number) => RunningClient) | undefined;
  /** These two are called only without `start`. */
  readonly onListening?: ((address: Endpoint) => void) | undefined;
  readonly onEvent?: ClientEventListener | undefined;
}
