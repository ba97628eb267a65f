import {
  type ByteSource,
  type Connection,
  type Fault,
  isObject,
  type Members,
  type Operations,
  reasonOf,
} from 'tcp-conformance/reference';
import type { FileInfo, IdealRequest } from '../../generated/ideal/types.js';
import { isFileInfo } from '../../generated/ideal/validators.js';
import { type FileHandler, type FileSink, infoOf, type OutgoingFile } from './files.js';
import { blocksOf, receiveBlocks } from './transfer.js';
import { PUSH_HASH, Status } from './wire.js';

/** A final response, without its hash. */
export interface Outcome {
  readonly status: number;
  readonly data?: unknown;
  readonly files?: readonly OutgoingFile[];
  /** Gives back what the files hold. It is called once they have been sent, or have failed to be. */
  readonly release?: () => void;
}

export interface CommandContext {
  readonly connection: Connection;
  /** Asks the client for the files that its request lists, and streams each to the sink. Call it at most once. */
  receiveFiles(sink: FileSink): Promise<void>;
}

export type CommandHandler = (request: IdealRequest & Members, context: CommandContext) => Outcome | Promise<Outcome>;

export interface Commands {
  readonly handlers: Operations<CommandHandler>;
  readonly fileHandler: FileHandler;
  readonly maxUploadBytes: number;
}

/** The blocks of a request could not be read. */
class BrokenUpload extends Error {}

function hashOf(request: unknown): number | undefined {
  const hash = isObject(request) ? request.hash : undefined;
  return typeof hash === 'number' && Number.isSafeInteger(hash) && hash > 0 ? hash : undefined;
}

const noFiles = async (): Promise<void> => undefined;

export function answerWith({ handlers, fileHandler, maxUploadBytes }: Commands) {
  function respond(hash: number, { status, data, files, release }: Outcome, connection: Connection): unknown {
    if (!Number.isInteger(status) || status === Status.sendFiles) throw new RangeError(`${status} is no final status`);
    if (!files) return { hash, status, data };
    const send = async (): Promise<void> =>
      connection.sendWithBytes({ hash, status, data, files: files.map(infoOf) }, blocksOf(files, fileHandler));
    return send().finally(release);
  }

  function receiver(hash: number, files: FileInfo[], source: ByteSource, connection: Connection) {
    return async (sink: FileSink): Promise<void> => {
      connection.send({ hash, status: Status.sendFiles });
      const failure = await receiveBlocks(source, files, fileHandler, sink).catch((error: unknown) => {
        connection.close();
        throw new BrokenUpload(reasonOf(error));
      });
      if (failure) throw failure.error;
    };
  }

  async function runWithFiles(handler: CommandHandler, request: IdealRequest & Members, connection: Connection) {
    const { hash, files = [] } = request;
    try {
      return await connection.readBytes(async (source) =>
        handler(request, { connection, receiveFiles: receiver(hash, files, source, connection) }),
      );
    } catch (error) {
      if (error instanceof BrokenUpload) return { status: Status.badRequest, data: error.message };
      throw error;
    }
  }

  function run(request: Members, connection: Connection): Outcome | Promise<Outcome> {
    const { command, files } = request;
    if (typeof command !== 'string') return { status: Status.badRequest, data: 'A request needs a command' };
    const handler = handlers.find(command);
    if (!handler) return { status: Status.notFound, data: 'Unknown command' };
    const checked = request as IdealRequest & Members;
    if (files === undefined || files === null) return handler(checked, { connection, receiveFiles: noFiles });
    if (!Array.isArray(files) || !files.every(isFileInfo)) {
      return { status: Status.badRequest, data: 'Each file needs a name, a size and a type' };
    }
    if (files.reduce((sum, file) => sum + file.size, 0) > maxUploadBytes) {
      return { status: Status.tooLarge, data: `The files of a request may have ${maxUploadBytes} bytes in all` };
    }
    return runWithFiles(handler, checked, connection);
  }

  return (request: unknown, connection: Connection): unknown => {
    const hash = hashOf(request);
    if (hash === undefined)
      return { hash: PUSH_HASH, status: Status.badRequest, data: 'A request needs a hash above 0' };
    const outcome = run(request as Members, connection);
    if (outcome instanceof Promise) return outcome.then((later) => respond(hash, later, connection));
    return respond(hash, outcome, connection);
  };
}

const FAULT_STATUS: Readonly<Record<Fault['kind'], number>> = {
  malformed: Status.badRequest,
  'broken-frame': Status.badRequest,
  internal: Status.internal,
  unsendable: Status.internal,
  limit: Status.unavailable,
};

/** A fault that belongs to no request is told in a push. */
export function refuse({ kind, message, request }: Fault): unknown {
  return { hash: hashOf(request) ?? PUSH_HASH, status: FAULT_STATUS[kind], data: message };
}
