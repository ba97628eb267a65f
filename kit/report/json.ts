import { visible } from '../base/index.js';
import type { Report } from '../result/result.js';

/** The report itself. `visible` writes only JSON's own escapes, so the file is safe to print and parses unchanged. */
export function renderJson(report: Report): string {
  return `${JSON.stringify(report, undefined, 2).split('\n').map(visible).join('\n')}\n`;
}
