import { escapeUnit, packageRoot, readText, UsageError } from '../base/index.js';
import type { Protocol } from '../checks/types.js';
import { GENERATOR } from '../report/page/page.js';
import { parseSpec } from '../spec/markdown/parse-spec.js';
import type { Wire } from '../wire/types.js';
import { detailChecks } from './checks.js';
import { renderSitePage, SEARCH_FILE, type SitePage } from './layout.js';
import { COMMON_ID, type Links, linksOf, pagePath, specPath } from './links.js';
import { dryProtocolOf } from './play/dry-protocol.js';
import { protocolPage, type SiteProtocol } from './protocol-page.js';
import { commonPage, indexPage } from './shared-pages.js';

function defaultWire(protocol: Protocol, state?: string): Wire | undefined {
  try {
    return protocol.wire({}, state);
  } catch (error) {
    // A wire may insist on an option, such as a key. Its page then has no diagram.
    if (Object.values(protocol.manifest.options ?? {}).some((option) => option.default === undefined)) return undefined;
    throw error;
  }
}

/** A script, because a page on file:// may not fetch. */
function searchIndex(pages: readonly SitePage[]): string {
  const index = pages.flatMap(({ id, title, outline }) =>
    id === undefined ? [] : [{ id, title, path: pagePath(id), entries: outline.entries }],
  );
  // The escapes make the file ASCII, which reads the same whatever charset a web server claims.
  const json = JSON.stringify(index).replace(/[^ -~]/g, escapeUnit);
  return `// ${GENERATOR}\nconst searchIndex = ${json};\n`;
}

/** The whole site, as file contents by relative path. */
export async function renderSite(protocols: readonly Protocol[]): Promise<Map<string, string>> {
  const sources: SiteProtocol[] = [];
  for (const protocol of protocols) {
    const spec = readText(specPath(protocol.root, protocol.id));
    const wireIn = (state?: string): Wire | undefined => defaultWire(protocol, state);
    const dry = await dryProtocolOf(protocol);
    sources.push({ protocol, spec, wire: wireIn(), wireIn, dry, checks: await detailChecks(dry) });
  }
  if (protocols.some(({ id }) => id === COMMON_ID)) {
    throw new UsageError(`The id "${COMMON_ID}" names the page of the common rules. Give the protocol another.`);
  }
  const commonPath = specPath(packageRoot(), COMMON_ID);
  const common = readText(commonPath);
  const linksFor = ({ root, id }: Pick<Protocol, 'root' | 'id'>): Links => linksOf(root, id, protocols);
  const { requirements } = parseSpec(common, commonPath);
  const pages = [
    indexPage(sources),
    ...sources.map((source) => protocolPage(source, common, linksFor(source.protocol))),
    commonPage(common, requirements, sources, linksFor({ root: packageRoot(), id: COMMON_ID })),
  ];
  const files = new Map([[SEARCH_FILE, searchIndex(pages)]]);
  for (const page of pages)
    files.set(page.id === undefined ? 'index.html' : pagePath(page.id), renderSitePage(page, pages));
  return files;
}
