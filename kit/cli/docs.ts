import { join } from 'node:path';
import { count, UsageError, visible } from '../base/index.js';
import { findProtocols } from '../project/find.js';
import { renderSite } from '../site/render.js';
import { writeSite } from '../site/write.js';

/** `conformance docs --out DIR`: renders the specs as a static site. Returns the exit code. */
export async function docsCommand(flags: { out: string; protocol?: string }): Promise<number> {
  if (flags.out === '') throw new UsageError('--out needs a folder.');
  const protocols = await findProtocols(flags.protocol);
  writeSite(flags.out, await renderSite(protocols));
  console.log(visible(`Rendered ${count(protocols.length, 'spec')}. Open ${join(flags.out, 'index.html')}`));
  return 0;
}
