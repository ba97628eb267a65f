import { Operations, type OperationTable } from 'tcp-conformance/reference';
import { type Handlers, type ReaperHandler, unknownType } from './answer.js';
import type { Peer } from './peer.js';
import { Status } from './wire.js';

const notRegistered: ReaperHandler = () => ({ status: Status.forbidden, reason: 'Register first' });

/** What a server's connection classes decide: who may register, and whose handler answers. */
export function connectionClasses(shared: Handlers | undefined, classes: OperationTable<Handlers>) {
  const forAll = new Operations(shared);
  const byClass = new Map(Object.entries(classes).map(([name, own]) => [name, new Operations(shared, own)]));

  function register(identifier: unknown, peer: Peer): { status: number; identifier?: string; reason?: string } {
    if (byClass.size === 0) return { status: Status.ok };
    if (typeof identifier === 'string' && byClass.has(identifier)) {
      peer.identifier = identifier;
      return { status: Status.ok, identifier };
    }
    peer.close();
    return typeof identifier === 'string'
      ? { status: Status.notFound, reason: 'No connection class has that identifier' }
      : { status: Status.badRequest, reason: 'No identifier was given' };
  }

  function find(type: string, { identifier }: Peer): ReaperHandler {
    if (identifier !== undefined) return byClass.get(identifier)?.find(type) ?? unknownType;
    return byClass.size === 0 ? (forAll.find(type) ?? unknownType) : notRegistered;
  }

  return { register, find };
}
