/** A connection with requests to answer. */
export interface Due {
  answer(): void;
  flush(): void;
}

let due: Due[] = [];

function runRound(): void {
  const round = due;
  due = [];
  for (const each of round) each.answer();
  for (const each of round) each.flush();
}

/**
 * Waits until every ready socket has been read, then answers them all, and only then writes. A system call leaves the
 * processor's caches cold, so answering between two of them costs several times as much.
 */
export function joinRound(each: Due): void {
  if (due.push(each) === 1) setImmediate(runRound);
}
