import { createHash } from 'node:crypto';
import type { Answer, Answerer, ProtocolOptions } from 'tcp-conformance';
import type { FileBlock, IdealRequest } from '../../generated/ideal/types.js';

const FEATURES = ['echo', 'authenticate', 'upload', 'download', 'announce', 'delay'];

/** Long enough for blocks that do not wait for status 1 to arrive before it. */
const BEFORE_ASKING_MS = 40;
const MOST_STORED_BYTES = 64 * 1024 * 1024;
/** What an entry costs beside its name and content. */
const ENTRY_BYTES = 256;

type Request = IdealRequest & { data?: unknown; with?: string; names?: string[]; ms?: number };

interface Session {
  authenticated: boolean;
  /** Requests whose blocks are due, in order. */
  readonly uploads: { readonly request: IdealRequest; readonly receipts: object[] }[];
}

const respond = ({ hash }: IdealRequest, status: number, data: unknown = null): Answer => ({
  send: [{ hash, status, data }],
});

/** Uploaded files. The oldest are forgotten when there are too many. */
class Shelf {
  readonly #files = new Map<string, string>();
  #bytes = 0;

  put({ name, content }: FileBlock): void {
    this.#drop(name);
    this.#files.set(name, content);
    this.#bytes += ENTRY_BYTES + name.length + content.length;
    for (const oldest of this.#files.keys()) {
      if (this.#bytes <= MOST_STORED_BYTES) break;
      this.#drop(oldest);
    }
  }

  download(request: Request): Answer {
    const names = request.names ?? [];
    if (!names.every((name) => this.#files.has(name))) return respond(request, 404);
    const blocks = names.map((name) => ({ name, content: this.#files.get(name) ?? '' }));
    const files = blocks.map(({ name, content }) => ({ name, size: content.length, type: 'application/octet-stream' }));
    return { send: [{ hash: request.hash, status: 200, data: null, files }, ...blocks] };
  }

  #drop(name: string): void {
    const content = this.#files.get(name);
    if (content !== undefined) this.#bytes -= ENTRY_BYTES + name.length + content.length;
    this.#files.delete(name);
  }
}

function takeBlock({ uploads }: Session, shelf: Shelf, block: FileBlock): Answer {
  const [upload] = uploads;
  if (!upload) return {};
  shelf.put(block);
  const sha256 = createHash('sha256').update(block.content, 'latin1').digest('hex');
  upload.receipts.push({ name: block.name, size: block.content.length, sha256 });
  if (upload.receipts.length < (upload.request.files?.length ?? 0)) return {};
  uploads.shift();
  return respond(upload.request, 200, upload.receipts);
}

/** The whole test profile. Any command of the application succeeds, and its files are asked for. */
export function server({ token }: ProtocolOptions): Answerer {
  const shelf = new Shelf();
  const sessions = new WeakMap<object, Session>();
  return (message, { operation, fault, connection }) => {
    const request = Object(message) as Request;
    if (fault) return Number.isSafeInteger(request.hash) && request.hash > 0 ? respond(request, 400) : {};
    const session = sessions.get(connection) ?? { authenticated: false, uploads: [] };
    sessions.set(connection, session);
    switch (operation) {
      case 'block':
        return takeBlock(session, shelf, message as FileBlock);
      case 'features':
        return respond(request, 200, FEATURES);
      case 'authenticate':
        session.authenticated ||= request.with === token;
        return respond(request, request.with === token ? 200 : 401);
      case 'session':
        return respond(request, session.authenticated ? 200 : 401);
      case 'download':
        return shelf.download(request);
      case 'announce':
        return { ...respond(request, 200), broadcast: { hash: 0, status: 200, data: request.data } };
      case 'delay':
        return { ...respond(request, 200), afterMs: request.ms ?? 0 };
    }
    if (operation === 'echo' || !request.files?.length)
      return respond(request, 200, operation === 'upload' ? [] : request.data);
    session.uploads.push({ request, receipts: [] });
    return { ...respond(request, 1), afterMs: BEFORE_ASKING_MS };
  };
}
