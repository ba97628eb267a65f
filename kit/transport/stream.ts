import type { Socket } from 'node:net';

export interface StreamListener {
  onData(chunk: Buffer): void;
  /** The other side sends no more. A reset may follow a close. */
  onEnd(how: 'close' | 'reset'): void;
  /** All that was waiting to be written has gone out. */
  onDrain?(): void;
}

/** Bytes to and from one peer. Nothing above this folder holds a socket. */
export interface Stream {
  /** Settles when both directions are over. */
  readonly closed: Promise<void>;
  readonly destroyed: boolean;
  readonly writable: boolean;
  readonly unsentBytes: number;
  /** Begins to read. A stream has one listener. */
  listen(listener: StreamListener): void;
  /** Returns false when the writer should wait for `onDrain`. */
  write(bytes: Buffer, onWritten?: () => void): boolean;
  pause(): void;
  resume(): void;
  /** Closes the sending half. */
  end(): void;
  reset(): void;
  /** Closes as an exiting process does: whatever the peer still sends is met by a reset. */
  destroy(): void;
}

export function socketStream(socket: Socket): Stream {
  // An error before `listen` must not end the process.
  socket.on('error', () => {});
  return {
    closed: new Promise((resolve) => socket.once('close', () => resolve())),
    get destroyed() {
      return socket.destroyed;
    },
    get writable() {
      return socket.writable;
    },
    get unsentBytes() {
      return socket.writableLength;
    },
    listen(listener) {
      socket.on('data', (chunk: Buffer) => listener.onData(chunk));
      socket.on('end', () => listener.onEnd('close'));
      socket.on('error', () => listener.onEnd('reset'));
      socket.on('drain', () => listener.onDrain?.());
      if (socket.errored || socket.readableEnded) listener.onEnd(socket.errored ? 'reset' : 'close');
    },
    write: (bytes, onWritten) => socket.writable && socket.write(bytes, onWritten),
    pause: () => void socket.pause(),
    resume: () => void socket.resume(),
    end: () => void socket.end(),
    // Node refuses to reset a socket whose FIN is on its way.
    reset: () => void (socket.writable ? socket.resetAndDestroy() : socket.destroy()),
    destroy: () => void socket.destroy(),
  };
}
