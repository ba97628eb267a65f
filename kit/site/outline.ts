import { anchor, html, type Markup } from '../report/page/markup.js';

export interface Heading {
  readonly level: number;
  readonly id: string;
  readonly title: string;
}

/** Something on a page that search can find. */
export interface Entry {
  readonly kind: 'section' | 'requirement' | 'state' | 'message' | 'conversation' | 'check';
  readonly id: string;
  readonly title: string;
  readonly text: string;
}

/** The ids of what the kit adds to a spec. The dot keeps them apart from the ids of its headings. */
export function idOf(kind: 'section' | 'state' | 'message' | 'conversation' | 'check', name: string): string {
  return `${kind}.${anchor(name)}`;
}

/** Collects one page's headings and search entries while it is rendered, top to bottom. */
export class Outline {
  readonly headings: Heading[] = [];
  readonly entries: Entry[] = [];
  readonly #slugs = new Set<string>();

  /** The id that GitHub gives a heading, so that links written for the Markdown work here too. */
  slug(title: string): string {
    const words = title.toLowerCase().replace(/[^\p{L}\p{M}\p{N} _-]/gu, '');
    const base = words.replaceAll(' ', '-') || 'section';
    let slug = base;
    for (let copy = 1; this.#slugs.has(slug); copy++) slug = `${base}-${copy}`;
    this.#slugs.add(slug);
    return slug;
  }

  /** The heading of a section that the kit adds. */
  section(title: string): Markup {
    const id = idOf('section', title.toLowerCase().replaceAll(' ', '-'));
    this.headings.push({ level: 2, id, title });
    this.entries.push({ kind: 'section', id, title, text: '' });
    return html`<h2 id="${id}">${title}</h2>`;
  }
}
