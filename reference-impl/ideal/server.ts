import type { ProtocolOptions } from 'tcp-conformance';
import {
  dataFolder,
  Operations,
  prepareFolder,
  type Server,
  type ServerOptions,
  startServer,
} from 'tcp-conformance/reference';
import { answerWith, type CommandHandler, refuse } from './answer.js';
import { FileStore } from './file-store.js';
import { blockHandler, type FileHandler } from './files.js';
import { testProfile } from './profile.js';
import { DEFAULT_TOKEN, PUSH_HASH, Status, wire } from './wire.js';

const DEFAULT_MAX_UPLOAD_BYTES = 64 * 1024 * 1024;

export interface IdealServerOptions extends ServerOptions {
  /** The application's commands. */
  readonly handlers?: Readonly<Record<string, CommandHandler>>;
  /** Offer the test profile, with which anyone can store files. By default, only when there are no `handlers`. */
  readonly testProfile?: boolean;
  /** The folder for the test profile's files. `.conformance-data/ideal` by default. */
  readonly data?: string;
  /** As on the command line: `token`. */
  readonly options?: ProtocolOptions;
  /** Replaces the block format. */
  readonly fileHandler?: FileHandler;
  /** The most bytes in the files of one request. More gets status 413. 64 MiB by default. */
  readonly maxUploadBytes?: number;
}

export interface IdealServer extends Server {
  /** Sends a push to every open connection. */
  announce(data: unknown, status?: number): void;
}

/** The profile, and three of its commands as the examples of the original client call them. */
function profileCommands(...settings: Parameters<typeof testProfile>): Record<string, CommandHandler> {
  const profile = testProfile(...settings);
  return {
    ...profile,
    authenticate: profile['kit.authenticate'],
    upload: (request, context) => profile['kit.upload']({ ...request, command: 'kit.upload' }, context),
    download: ({ hash, name }) => profile['kit.download']({ hash, command: 'kit.download', names: [name] }),
  };
}

export async function serve(options: IdealServerOptions = {}): Promise<IdealServer> {
  const { fileHandler = blockHandler, maxUploadBytes = DEFAULT_MAX_UPLOAD_BYTES } = options;
  const announce = (data: unknown, status: number = Status.ok): void => {
    for (const connection of server.connections) connection.send({ hash: PUSH_HASH, status, data });
  };
  const folder = dataFolder('ideal', options.data);
  // The default folder is made by the first upload, so that a server without any leaves nothing behind.
  if (options.data !== undefined) await prepareFolder(folder);
  const store = new FileStore(folder);
  const offered = options.testProfile ?? options.handlers === undefined;
  const profile = offered ? profileCommands(options.options?.token ?? DEFAULT_TOKEN, store, announce) : undefined;
  const handle = answerWith({ handlers: new Operations(profile, options.handlers), fileHandler, maxUploadBytes });
  const server = await startServer({ wire, handle, refuse, unordered: true }, options);
  return Object.assign(server, { announce });
}
