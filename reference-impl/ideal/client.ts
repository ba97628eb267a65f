import { type Caller, type CallOptions, UsageError } from 'tcp-conformance';
import { callerOptions, connectSocket, isObject, outcomeOf, reasonOf } from 'tcp-conformance/reference';
import { type FileSink, fileFromBytes, fileFromDisk, type OutgoingFile } from './files.js';
import { IdealClient, type IdealClientOptions } from './ideal-client.js';
import { port } from './wire.js';

export async function connect(options: IdealClientOptions = {}): Promise<IdealClient> {
  return new IdealClient(await connectSocket(options, port), options);
}

/** `conformance call` shows this much of each file that it receives. */
const SHOWN_BYTES = 4096;

const ZEROS = Buffer.alloc(64 * 1024);

function* zeros(size: number): Generator<Buffer> {
  for (let left = size; left > 0; left -= ZEROS.length) yield ZEROS.subarray(0, left);
}

/** On the command line a file has a `path`, a `content`, or else as many zero bytes as its `size` says. */
async function typedFile(file: unknown): Promise<OutgoingFile> {
  const { name, size, type, path, content } = isObject(file) ? file : ({} as Record<string, unknown>);
  const kind = typeof type === 'string' ? type : '';
  if (typeof path === 'string') {
    return fileFromDisk(path, typeof name === 'string' ? name : undefined, kind).catch((error: unknown) => {
      throw new UsageError(`Cannot send ${path}: ${reasonOf(error)}`);
    });
  }
  if (typeof name === 'string' && typeof content === 'string') return fileFromBytes(name, content, kind);
  if (typeof name === 'string' && typeof size === 'number' && Number.isSafeInteger(size) && size >= 0) {
    return { name, size, type: kind, content: () => zeros(size) };
  }
  throw new UsageError('A file needs a "path", or a "name" with a "content" or a "size".');
}

async function call(client: IdealClient, request: unknown): Promise<unknown> {
  if (!isObject(request) || typeof request.command !== 'string') {
    throw new UsageError('A request is an object with a "command". Blocks go by themselves, for its "files".');
  }
  const { hash, command, files, ...members } = request;
  if (hash !== undefined && !(typeof hash === 'number' && Number.isSafeInteger(hash) && hash > 0)) {
    throw new UsageError('"hash" is an integer above 0. Leave it out to have one chosen.');
  }
  if (files !== undefined && !Array.isArray(files)) throw new UsageError('"files" is an array.');
  const shown: unknown[] = [];
  const onFile: FileSink = async (file, content) => {
    let start = Buffer.alloc(0);
    for await (const piece of content) start = Buffer.concat([start, piece.subarray(0, SHOWN_BYTES - start.length)]);
    shown.push({ ...file, [file.size > SHOWN_BYTES ? 'start' : 'content']: start.toString() });
  };
  const outgoing = files && (await Promise.all(files.map(typedFile)));
  // Every example has the same hash, and at the prompt one may be sent while another waits.
  const free = hash !== undefined && client.isWaiting(hash) ? undefined : hash;
  const response = await client.request(command, members, { hash: free, files: outgoing, onFile });
  return shown.length > 0 ? { ...response, files: shown } : response;
}

export async function openCaller(options: CallOptions): Promise<Caller> {
  const client = await connect(callerOptions(options));
  return { call: (request) => outcomeOf(call(client, request)), close: () => client.close() };
}
