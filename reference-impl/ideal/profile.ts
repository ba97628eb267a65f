import { createHash, timingSafeEqual } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Connection } from 'tcp-conformance/reference';
import { isDelayRequest, isDownloadRequest, isUploadRequest } from '../../generated/ideal/validators.js';
import type { CommandHandler, Outcome } from './answer.js';
import type { FileStore } from './file-store.js';
import { isPlainName } from './files.js';
import { Status } from './wire.js';

const FEATURES = ['echo', 'authenticate', 'upload', 'download', 'announce', 'delay'];

function badRequest(data: string): Outcome {
  return { status: Status.badRequest, data };
}

function sameSecret(given: unknown, token: string): boolean {
  const digest = (text: string): Buffer => createHash('sha256').update(text, 'utf16le').digest();
  return typeof given === 'string' && timingSafeEqual(digest(given), digest(token));
}

/** The commands of the spec's test profile. */
export function testProfile(token: string, store: FileStore, announce: (data: unknown) => void) {
  const authenticated = new WeakSet<Connection>();
  return {
    'kit.features': () => ({ status: Status.ok, data: FEATURES }),

    'kit.echo': ({ data }) => ({ status: Status.ok, data }),

    'kit.authenticate': (request, { connection }) => {
      if (!sameSecret(request.with, token)) return { status: Status.unauthorized };
      authenticated.add(connection);
      return { status: Status.ok };
    },

    'kit.session': (_request, { connection }) => ({
      status: authenticated.has(connection) ? Status.ok : Status.unauthorized,
    }),

    'kit.announce': ({ data }) => {
      announce(data);
      return { status: Status.ok };
    },

    'kit.delay': async (request, { connection }) => {
      if (!isDelayRequest(request)) return badRequest('ms is an integer from 0 to 10000');
      // A timer counts whole milliseconds, and so can be almost one early.
      await sleep(request.ms + 1, undefined, { signal: connection.signal });
      return { status: Status.ok };
    },

    'kit.upload': async (request, { receiveFiles }) => {
      if (!isUploadRequest(request)) return badRequest('An upload lists its files');
      if (!request.files.every(({ name }) => isPlainName(name))) return badRequest('A file name is not plain');
      const data: unknown[] = [];
      await receiveFiles(async (file, content) => {
        data.push({ name: file.name, size: file.size, sha256: await store.save(file, content) });
      });
      return { status: Status.ok, data };
    },

    'kit.download': async (request) => {
      if (!isDownloadRequest(request)) return badRequest('names is an array of strings');
      const found = await store.open(request.names);
      return found ? { status: Status.ok, ...found } : { status: Status.notFound, data: 'No such file' };
    },
  } satisfies Record<string, CommandHandler>;
}
