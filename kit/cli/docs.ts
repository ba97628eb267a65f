import { join } from 'node:path';
import { findProtocols } from '../protocol/find.js';
import { visible } from '../report/visible.js';
import { count } from '../show.js';
import { renderSite } from '../site/render.js';
import { writeSite } from '../site/write.js';
import { UsageError } from '../usage-error.js';

/** `conformance docs --out DIR`: renders the specs as a static site. Returns the exit code. */
export async function docsCommand(flags: { out: string; protocol?: string }): Promise<number> {
  if (flags.out === '') throw new UsageError('--out needs a folder.');
  const protocols = await findProtocols(flags.protocol);
  writeSite(flags.out, await renderSite(protocols));
  console.log(visible(`Rendered ${count(protocols.length, 'spec')}. Open ${join(flags.out, 'index.html')}`));
  return 0;
}
