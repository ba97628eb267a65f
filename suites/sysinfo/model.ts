import { FREE, type Model } from 'tcp-conformance';

const NAMES = ['gethostname', 'getmemory', 'getrandomnumber'];

export const named = (name: string): object => ({ Request: { Name: name } });

/** Letter case in a request is free, and so is space around a name. */
export const model: Model = (request, { fault, declared }) => {
  const name = fault && (request as { Request?: { Name?: unknown } }).Request?.Name;
  return typeof name === 'string' && NAMES.includes(name.trim().toLowerCase()) ? [FREE] : declared;
};
