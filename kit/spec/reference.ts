import type { ProtocolOptions, Wire } from '../wire/index.js';

// What a reference implementation exports for the command.

export interface ServeOptions {
  readonly host: string;
  /** 0 picks a free port. */
  readonly port: number;
  /** The folder for what the server stores. */
  readonly data?: string;
  readonly options: ProtocolOptions;
  /** The protocol's wire, as its manifest and wire.ts give it for these options. */
  readonly wire: Wire;
  /** In PEM, for a server that upgrades in mid-connection. `tls://` and `unix:` ask nothing of a server: the kit relays. */
  readonly tls?: { readonly cert: string; readonly key: string };
  readonly log?: (line: string) => void;
}

export interface RunningServer {
  readonly host: string;
  readonly port: number;
  stop(): Promise<void>;
}

/** What `reference-impl/<id>/server.ts` exports for `conformance serve` and `--reference`. */
export interface ServerModule {
  serve(options: ServeOptions): Promise<RunningServer>;
}

export interface CallOptions {
  readonly host: string;
  readonly port: number;
  readonly timeoutMs: number;
  readonly options: ProtocolOptions;
  /** Hears what the server sends unasked: a greeting, a push, a request. */
  readonly onMessage: (message: unknown) => void;
  readonly onClose: () => void;
}

export interface Caller {
  /** Sends a request as the schemas describe it, filling in an id if one is needed. Undefined: it has no reply. */
  call(request: unknown): Promise<{ reply: unknown; refused: boolean } | undefined>;
  close(): Promise<void>;
}

/** What `reference-impl/<id>/client.ts` exports for `conformance call`. */
export interface ClientModule {
  openCaller(options: CallOptions): Promise<Caller>;
}
