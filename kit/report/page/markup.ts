import { reveal } from '../../base/index.js';

/** HTML that is known to be safe. Only `html` and trusted renderers make it. */
export class Markup {
  constructor(readonly source: string) {}
}

export type Content = Markup | string | number | false | undefined | readonly Content[];

// The last two keep a page that is printed to a CI log from holding a command, and change nothing in a browser.
const SPECIAL = /[&<>"']|#(?=#)|:(?=:)/g;

function sourceOf(content: Content): string {
  if (content === undefined || content === false) return '';
  if (content instanceof Markup) return content.source;
  if (typeof content === 'object') return content.map(sourceOf).join('');
  const text = String(content).split('\n').map(reveal).join('\n');
  return text.replace(SPECIAL, (sign) => `&#${sign.charCodeAt(0)};`);
}

/** A template in which every value is text unless it is `Markup`. Attribute values need their double quotes. */
export function html(strings: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(strings.map((string, index) => string.replace(/\n +/g, '\n') + sourceOf(values[index])).join(''));
}

export function joined(items: readonly Content[], separator: Content): Content[] {
  return items.flatMap((item, index) => (index === 0 ? [item] : [separator, item]));
}

/** Any name as an element id that needs no escaping in an address. Different names stay different. */
export function anchor(name: string): string {
  return name.replace(/[^A-Za-z0-9./-]/g, (sign) => `_${sign.charCodeAt(0).toString(16)}_`);
}
