import { Graph, layout, type Point } from '@dagrejs/dagre';
import { groupBy } from '../base/index.js';
import { type Content, html, type Markup } from '../report/page/markup.js';
import { clip } from '../report/text.js';
import type { Machine, Transition } from '../spec/machine.js';
import { idOf } from './outline.js';

// All text is in a monospace font, so that its size is known without a browser.
const CHARACTER = 7.3;
const TITLE_CHARACTER = 8.5;
const LINE = 16;
const PADDING = 9;
const BOX_COLUMNS = 22;
const ARROW_COLUMNS = 12;
const MOST_LINES = 5;
/** A narrow screen shrinks the drawing this far, and then scrolls it. */
const LEAST_SCALE = 0.75;
/** No state has this name. */
const START = '*';

/** The layout fills in the centre, and the course of an arrow. */
interface Shape {
  readonly width: number;
  readonly height: number;
  readonly lines: readonly string[];
  readonly x?: number;
  readonly y?: number;
  readonly points?: readonly Point[];
}

/** Names with commas between them, in a few lines. Those that do not fit are counted. */
function wrapped(names: readonly string[], columns: number, opening = ''): string[] {
  const rows: string[][] = [];
  for (const [at, name] of names.entries()) {
    const word = `${at === 0 ? opening : ''}${clip(name, 2 * columns)}`;
    const last = rows.at(-1);
    if (last && [...last, word].join(', ').length < columns) last.push(word);
    else rows.push([word]);
  }
  const shown = rows.length > MOST_LINES ? rows.slice(0, MOST_LINES - 1) : rows;
  const left = names.length - shown.flat().length;
  const lines = shown.map((row, at) => row.join(', ') + (at < shown.length - 1 ? ',' : ''));
  return left > 0 ? [...lines, `and ${left} more`] : lines;
}

const widthOf = (lines: readonly string[]): number => CHARACTER * Math.max(0, ...lines.map(({ length }) => length));
const namesOf = (transitions: readonly Transition[]): string[] => transitions.map(({ operation }) => operation);

function boxOf(state: string, transitions: readonly Transition[]): Shape {
  const leadingTo = (to?: string): string[] =>
    namesOf(transitions.filter((each) => each.from === state && each.to === to));
  const lines = [
    ...wrapped(leadingTo(state), BOX_COLUMNS, 'stays: '),
    ...wrapped(leadingTo(), BOX_COLUMNS, 'closes: '),
  ];
  const width = Math.max(widthOf(lines), TITLE_CHARACTER * state.length, 4 * LINE) + 2 * PADDING;
  return { width, height: (lines.length + 1) * LINE + 2 * PADDING, lines };
}

function laidOut({ states, initial, transitions }: Machine) {
  const graph = new Graph().setGraph({ nodesep: 18, edgesep: 10, ranksep: 56, marginx: 12, marginy: 12 });
  const start: Shape = { width: 12, height: 12, lines: [] };
  graph.setNode(START, start);
  const boxes = states.map((state) => ({ state, shape: boxOf(state, transitions) }));
  for (const { state, shape } of boxes) graph.setNode(state, shape);
  const moves = transitions.filter(({ from, to }) => to !== undefined && to !== from);
  const groups = [[], ...groupBy(moves, ({ from, to }) => `${from} ${to}`).values()];
  const arrows = groups.map((group) => {
    const [{ from, to = initial } = { from: START }] = group;
    const lines = wrapped(namesOf(group), ARROW_COLUMNS);
    const shape: Shape = { width: widthOf(lines) + 6, height: lines.length * LINE, lines };
    // The first way into each state is kept straight, which gives the drawing a spine.
    const isFirst = moves.find((each) => each.to === to)?.from === from && to !== initial;
    graph.setEdge(from, to, Object.assign(shape, { labelpos: 'c', weight: isFirst ? 8 : 1 }));
    return { title: `${from} to ${to}: ${namesOf(group).join(', ')}`, shape };
  });
  layout(graph);
  const { width = 0, height = 0 } = graph.graph();
  return { width: Math.ceil(width), height: Math.ceil(height), start, boxes, arrows };
}

const round = (length: number): number => Math.round(length * 10) / 10;
const place = ({ x, y }: Point): string => `${round(x)} ${round(y)}`;

/** Through every point, and upright at those between the ends, where a label may stand. */
function curve(points: readonly Point[]): string {
  const parts = points.map((to, at) => {
    const from = points[at - 1];
    if (!from) return `M${place(to)}`;
    const middle = { x: (from.x + to.x) / 2, y: (from.y + to.y) / 2 };
    const handle = ({ x }: Point, isEnd: boolean): string => place(isEnd ? middle : { x, y: middle.y });
    return `C${handle(from, at === 1)} ${handle(to, at === points.length - 1)} ${place(to)}`;
  });
  return parts.join('');
}

function rectangle({ x = 0, y = 0, width, height }: Shape): Markup {
  return html`<rect x="${round(x - width / 2)}" y="${round(y - height / 2)}" width="${round(width)}" height="${height}" rx="7"/>`;
}

function texts({ x = 0, y = 0 }: Shape, lines: readonly string[]): Content {
  const top = y - (LINE * (lines.length - 1)) / 2;
  return lines.map((line, at) => html`<text x="${round(x)}" y="${round(top + LINE * at)}">${line}</text>`);
}

/** A box for each state, with the operations that stay or close in it, and one arrow for all that lead to another. */
export function machineDiagram(machine: Machine): Markup {
  const { width, height, start, boxes, arrows } = laidOut(machine);
  const labelled = arrows.filter(({ shape }) => shape.lines.length > 0);
  return html`<figure class="scroll machine" tabindex="0" style="--natural:${width}px"><svg viewBox="0 0 ${width} ${height}" role="group"
    aria-label="The states, and the operations that lead from one to another"
    style="max-width:${width}px;min-width:${round(width * LEAST_SCALE)}px">
    <marker id="kitArrow" viewBox="0 0 8 8" refX="7" refY="4" markerWidth="6" markerHeight="6" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>
    <circle cx="${round(start.x ?? 0)}" cy="${round(start.y ?? 0)}" r="${start.width / 2}"/>
    ${arrows.map(({ shape }) => html`<path class="arrow" d="${curve(shape.points ?? [])}" marker-end="url(#kitArrow)"/>`)}
    ${labelled.map(({ title, shape }) => html`<g class="label"><title>${title}</title>${rectangle(shape)}${texts(shape, shape.lines)}</g>`)}
    ${boxes.map(({ state, shape }) => html`<a class="box" href="#${idOf('state', state)}">${rectangle(shape)}${texts(shape, [state, ...shape.lines])}</a>`)}
    </svg></figure>`;
}
