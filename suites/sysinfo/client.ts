import type { Answerer, ClientSuite } from 'tcp-conformance';

const NAMES = ['gethostname', 'getmemory', 'getrandomnumber'];

/** Letter case in a request is free, and so is space around a name. */
function nameOf(request: unknown): string | undefined {
  const name = (request as { Request?: { Name?: unknown } } | undefined)?.Request?.Name;
  return NAMES.find((known) => typeof name === 'string' && known === name.trim().toLowerCase());
}

function server(): Answerer {
  // The numbers vary within a run, and are the same in every run, so that runs can be compared.
  let number = 41;
  return (request) => {
    const respond = (members: object) => ({ send: [{ Response: members }] });
    switch (nameOf(request)) {
      case 'gethostname':
        return respond({ Name: 'HostnameResponse', Hostname: 'alpha' });
      case 'getmemory':
        return respond({ Name: 'MemoryResponse', TotalPhysicalMemory: String(2 ** 33) });
      case 'getrandomnumber':
        number = (number * 75 + 74) % 32_749;
        return respond({ Name: 'RandomNumberResponse', Number: String(number) });
      default:
        return respond({ Name: 'ErrorResponse', Message: 'Unknown request' });
    }
  };
}

export const client: ClientSuite = { server, isFree: (request) => nameOf(request) !== undefined };
