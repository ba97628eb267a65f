/** The connection could not be made in time, or ended before the reply came. */
export class ConnectionError extends Error {
  override name = 'ConnectionError';
}

/** The reply did not come in time. */
export class TimeoutError extends Error {
  override name = 'TimeoutError';
}

/** The other side understood the request and said no. */
export class RefusedError<Reply = unknown> extends Error {
  override name = 'RefusedError';
  /** The message that carried the refusal. */
  readonly reply: Reply;

  constructor(message: string, reply: Reply) {
    super(message);
    this.reply = reply;
  }
}

/** The other side sent something that its protocol does not allow. */
export class ProtocolError extends Error {
  override name = 'ProtocolError';
}

/** The request was not sent, because too many are waiting already. */
export class QueueFullError extends Error {
  override name = 'QueueFullError';
}

/** The text of whatever was thrown. */
export function reasonOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
