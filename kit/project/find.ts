import { resolve } from 'node:path';
import { bundled, standardSuites } from '../../generated/bundled.js';
import { Mistakes, packageRoot, UsageError } from '../base/index.js';
import type { Protocol } from '../checks/types.js';
import type { Manifest } from '../spec/types.js';
import { protocolOf } from './definition.js';
import { byId, locate, type Selection, standardIds, standardRoot } from './locate.js';
import { idsIn, isRunningPackage } from './paths.js';
import { readManifest } from './read-manifest.js';

/** What a list of protocols shows. */
export interface ProtocolSummary extends Pick<Manifest, 'id' | 'title' | 'summary' | 'port'> {
  /** It comes with the package. */
  readonly bundled: boolean;
  /** Present for a standard protocol, which has no reference server and is never detected. */
  readonly standard?: true;
}

const bundledIds = (): string[] => bundled.map(({ id }) => id);

/** The one protocol that an id, a project folder or `DIR/spec/<id>` names. An id of the project in `cwd` wins. */
export async function findProtocol(idOrDir: string, cwd = process.cwd()): Promise<Protocol> {
  const selection = locate(idOrDir, cwd, bundledIds());
  const [id, ...others] = selection.ids;
  if (id !== undefined && others.length === 0) return loadOne(selection, id);
  const choices = selection.ids.map((each) => selection.locator(each)).join(', ');
  throw new UsageError(`${JSON.stringify(idOrDir)} holds several protocols. Name one of: ${choices}.`);
}

/** The folder of the project that holds what is named. It refuses what names no protocol, and loads nothing. */
export function projectOf(idOrDir: string): string {
  return locate(idOrDir, process.cwd(), bundledIds()).root;
}

/** As `findProtocol`, but a folder gives all of its protocols. Undefined: the project in `cwd`, or else the bundled. */
export async function findProtocols(idOrDir: string | undefined, cwd = process.cwd()): Promise<Protocol[]> {
  if (idOrDir !== undefined) return loadAll(locate(idOrDir, cwd, bundledIds()));
  return projectIds(cwd).length > 0 ? projectProtocols(cwd) : bundledProtocols();
}

export function bundledProtocols(): Promise<Protocol[]> {
  return loadAll(byId(packageRoot(), bundledIds()));
}

/** The protocols of the project in `cwd`. None if there is no project, or if it is this package. */
export function projectProtocols(cwd = process.cwd()): Promise<Protocol[]> {
  return loadAll(byId(resolve(cwd), projectIds(cwd)));
}

/** Every protocol that an id names here, the project's first. It reads no more than manifests. */
export async function summaries(cwd = process.cwd()): Promise<ProtocolSummary[]> {
  const ids = projectIds(cwd);
  const standard = standardIds().filter((id) => !ids.includes(id));
  const listed: Omit<ProtocolSummary, 'bundled'>[] = [];
  for (const id of ids) listed.push((await readManifest(cwd, id)).value);
  listed.push(...bundled.filter(({ id }) => !ids.includes(id)));
  for (const id of standard) listed.push((await readManifest(standardRoot(id), id)).value);
  return listed.map(({ id, title, summary, port }) => ({
    id,
    title,
    summary,
    port,
    bundled: !ids.includes(id),
    ...(standard.includes(id) && { standard: true }),
  }));
}

function projectIds(cwd: string): string[] {
  const ids = idsIn(cwd);
  return ids.length > 0 && isRunningPackage(cwd) ? [] : ids;
}

/** One after another, so that mistakes are always reported in the same order. */
async function loadAll(selection: Selection): Promise<Protocol[]> {
  const protocols: Protocol[] = [];
  const mistakes = new Mistakes();
  for (const id of selection.ids) await mistakes.awaiting(loadOne(selection, id).then((each) => protocols.push(each)));
  mistakes.settle();
  return protocols;
}

async function loadOne({ root, locator, isStandard }: Selection, id: string): Promise<Protocol> {
  const built = isStandard ? standardSuites[id] : undefined;
  if (!isRunningPackage(root)) return (await import('./load.js')).loadProtocol(root, id, locator(id), built);
  const entry = bundled.find((each) => each.id === id);
  if (!entry) throw new UsageError(`${id} is not in this build yet. Run "npm run generate".`);
  return protocolOf((await entry.definition()).definition, entry, root, locator(id));
}
