import type { Side } from '../wire/types.js';

/** Whom a requirement binds, by its id. */
export const roleOf = (requirement: string): Side => (requirement.split('-').includes('CLIENT') ? 'client' : 'server');
