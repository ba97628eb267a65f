import { dirname, join, resolve } from 'node:path';
import type { LayoutSpec } from '../../generated/kit/layout.js';
import { below, type DataFile, isFile, quoted, shownPath, withValueAt } from '../base/index.js';
import { derive } from '../spec/layout/derive.js';
import type { Layouts } from '../spec/layout/messages.js';
import { type CheckedOptions, readChecked } from '../spec/read-checked.js';
import { sidesChangedIn, statesOfMessage, wireSpecIn } from '../spec/state-wire.js';
import type { Manifest } from '../spec/types.js';
import { layoutIn } from '../wire/build-wire.js';
import { type Layout, LayoutError } from '../wire/layout/tree.js';
import type { Side } from '../wire/types.js';
import { pathsOf } from './paths.js';

const LAYOUT = '/wire/layout';

/** The manifest with the layout that it names inside it. A place in that layout is still told by its own file and line. */
async function withLayoutFile(
  manifest: DataFile<Manifest>,
  name: string,
  options: CheckedOptions,
): Promise<DataFile<Manifest>> {
  const path = resolve(dirname(manifest.path), name);
  if (!isFile(path)) manifest.fail(LAYOUT, `${quoted(name)} names no file: ${shownPath(path)} does not exist.`);
  const layout = await readChecked<LayoutSpec>(path, 'layout', options);
  return {
    ...manifest,
    value: withValueAt(manifest.value, LAYOUT, layout.value) as Manifest,
    fail: (pointer, message) =>
      pointer.startsWith(`${LAYOUT}/`)
        ? layout.fail(pointer.slice(LAYOUT.length), message)
        : manifest.fail(pointer, message),
  };
}

/** Compiles the layout of each side that has one, and fails with the file and the line of a mistake in it. */
export async function readLayouts(
  root: string,
  given: DataFile<Manifest>,
  options: CheckedOptions,
): Promise<{ manifest: DataFile<Manifest>; layouts: Layouts }> {
  const named = given.value.wire?.layout;
  const manifest = typeof named === 'string' ? await withLayoutFile(given, named, options) : given;
  // A wire.ts may give the framing.
  const mayBeFramed = isFile(join(root, pathsOf(manifest.value.id).wire));
  const usual = {
    client: compiled(manifest, 'client', mayBeFramed),
    server: compiled(manifest, 'server', mayBeFramed),
  };
  if (named && !usual.client && !usual.server)
    manifest.fail(LAYOUT, 'this layout describes nothing. Give it "client" and "server".');
  const byState = new Map(
    Object.keys(manifest.value.states ?? {}).map((state) => {
      const own = sidesChangedIn(manifest.value, state).map((side) => [side, compiled(manifest, side, false, state)]);
      return [state, { ...usual, ...Object.fromEntries(own) } as typeof usual];
    }),
  );
  const layouts: Layouts = (side, message) => {
    const states = byState.size === 0 ? [''] : statesOfMessage(manifest.value, message);
    const used = [...new Set(states.map((state) => (byState.get(state) ?? usual)[side]))];
    return used.every((layout) => layout !== undefined) ? used : [];
  };
  return { manifest, layouts };
}

function compiled(manifest: DataFile<Manifest>, side: Side, isFramed: boolean, state?: string): Layout | undefined {
  try {
    const layout = layoutIn(wireSpecIn(manifest.value, state), side, isFramed);
    if (layout) derive(layout);
    return layout;
  } catch (error) {
    if (!(error instanceof LayoutError)) throw error;
    const isInState = state !== undefined && error.pointer.startsWith(`/${side}`);
    return manifest.fail(isInState ? below('/states', state, 'wire', side) : LAYOUT + error.pointer, error.complaint);
  }
}
