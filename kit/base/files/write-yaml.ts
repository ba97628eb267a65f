import { Document, isPair, visit } from 'yaml';
import { withBigInts } from '../exact.js';
import { writeJson } from '../json-text.js';
import { visible } from '../visible.js';

/** A list or an object whose JSON is no longer than this goes on one line. */
const ONE_LINE = 90;

/** YAML that is safe to print: a string that needs escapes goes in double quotes, where they keep its meaning. */
export function safeYaml(value: unknown): string {
  const document = new Document(withBigInts(value), { aliasDuplicateObjects: false });
  visit(document, {
    Scalar(_, node) {
      if (typeof node.value !== 'string') return;
      // The reader takes a bare `<<` for a merge.
      if (visible(node.value) !== node.value || node.value === '<<') node.type = 'QUOTE_DOUBLE';
    },
    Collection(_, node, path) {
      const holder = path.at(-1);
      // The steps of a transcript, and each step, keep a line for each part.
      const isSteps = isPair(holder) && String(holder.key) === 'steps' && path.length === 3;
      if (isPair(holder) && !isSteps && writeJson(node.toJSON(undefined, undefined)).length <= ONE_LINE)
        node.flow = true;
    },
  });
  const text = document.toString({ doubleQuotedAsJSON: true, lineWidth: 0 });
  return text.split('\n').map(visible).join('\n');
}
