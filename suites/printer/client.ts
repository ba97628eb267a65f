import { type Breach, type ClientSuite, showBytes, type Watcher } from 'tcp-conformance';

const breach = (bytes: Buffer, actual: string): Breach => ({
  input: showBytes(bytes),
  expected: 'one whole job on the connection',
  actual,
});

function oneJob(): Watcher {
  let hasJob = false;
  return (event) => {
    if (event.kind === 'sent') return undefined;
    const bytes = event.kind === 'end' ? event.unfinished : event.bytes;
    if (bytes.length === 0) return hasJob ? 'met' : undefined;
    if (hasJob) return breach(bytes, event.kind === 'message' ? 'a second job' : 'more bytes after the job');
    if (event.kind === 'end') return breach(bytes, `the job stops short, after ${bytes.length} bytes`);
    hasJob = event.kind === 'message';
    return undefined;
  };
}

export const client: ClientSuite = {
  checks: [
    { id: 'sent/one-job', requirement: 'PRN-CLIENT-ONE-JOB', unexercised: 'The client sent no job.', watch: oneJob },
    {
      // A success is one byte, so only a failure can come in parts.
      id: 'stream/split-failure',
      requirement: 'COM-CLIENT-SPLIT',
      unexercised: 'The client sent no job.',
      behaviour: {
        input: 'a failure in parts, with pauses between them',
        instead: () => ({ send: [{ success: false, description: 'Out of paper', pagesPrinted: 127 }] }),
        delivery: 'split',
      },
    },
  ],
};
