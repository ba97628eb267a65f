import { type DataFile, quoted } from '../../base/index.js';

export function checkRegex(file: DataFile, pattern: string, pointer: string): void {
  try {
    new RegExp(pattern, 'u');
  } catch (error) {
    const cause = (error as Error).message.split(': ').at(-1);
    const limit = /\(\?[imsx]+\)/.test(pattern)
      ? 'which has no inline flags'
      : 'where only special characters are escaped';
    const rule = `The syntax is that of JavaScript in Unicode mode, ${limit}.`;
    file.fail(pointer, `the regular expression ${quoted(pattern)} is not valid: ${cause}. ${rule}`);
  }
}
