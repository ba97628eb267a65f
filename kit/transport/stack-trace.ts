/** What a process said last about an exception or a panic. */
export interface Thrown {
  /** Such as `JSONException`. */
  readonly name: string | undefined;
  /** The innermost frame of the program's own code, as `file:line`. A recursion overflows at any frame, and has none. */
  readonly place: string | undefined;
}

const FRAME_FORMS = [
  /^[ \t]+(?:at|from|#\d+) .*\n/, // the JVM, Node, .NET, Ruby and sanitizers
  /^ +File ".*", line \d+.*\n(?: {4}.*\n| +\[Previous line repeated.*\n)*/, // Python
  /^\S.*\n\t\S+\.go:\d+.*\n/,
  /^thread .* panicked at .*\n/, // Rust
];
const FRAME = new RegExp(FRAME_FORMS.map(({ source }) => source).join('|'), 'gm');
const STACK = new RegExp(`(?:${FRAME.source})+`, 'gm');
/** What stands between two stacks of one trace. */
const JOINT = /^[ \t]*(?:Caused by|Suppressed|goroutine \d+|\.\.\..*elided|--- End of)/m;
const LOCATION = /([^\s()"/\\]{1,100}?)(?:", line |:line |:)(\d+)/;
const LIBRARY =
  /\bat (?:java|javax|jdk|sun|kotlin|scala|System|org\.json|org\.apache|com\.google|com\.fasterxml|io\.netty)\.|node:|node_modules|<anonymous>\)|[/\\]lib[/\\](?:python|ruby)|-packages[/\\]|\/go[\w.-]*\/(?:src|pkg)\/|\/rustc\/|sanitizer|\/libc/i;
const NAME = /\b[A-Z]\w*(?:Exception|Error)\b|\bpanic(?=:|ked)|(?<=^fatal error: ).*|\b(?:Exception|Error)(?=:|$)/m;
const OVERFLOW = /StackOverflow|RecursionError|SystemStackError|call stack size|stack overflow/;

const SHOWN_LINES = 20;
const SHOWN_CHARACTERS = 8192;
const SHOWN_FRAMES = 5;
/** The lines above a stack that may hold the exception and its message. */
const HEADING_LINES = 6;
/** A build tool has much to say when its program has failed. A trace further back than this was survived. */
const MOST_LINES_AFTER = 40;

interface Trace {
  /** The lines before the first frame, and all from there on. */
  readonly heading: string;
  readonly rest: string;
  /** The innermost first. */
  readonly frames: readonly string[];
}

const isPython = (frame = ''): boolean => /^ +File "/.test(frame);
const lastLines = (text: string, count: number): string => text.split('\n').slice(-count).join('\n');

function framesOf(stack: string): string[] {
  const frames = stack.match(FRAME) ?? [];
  return isPython(frames[0]) ? frames.reverse() : frames;
}

function lastTrace(output: string): Trace | undefined {
  const text = `${output.replaceAll('\r\n', '\n').trimEnd()}\n`;
  const stacks = [...text.matchAll(STACK)].map(({ 0: stack, index }) => ({ stack, index, end: index + stack.length }));
  const last = stacks.at(-1);
  if (!last || text.slice(last.end).split('\n').length > MOST_LINES_AFTER) return undefined;
  const from = stacks.findLastIndex(({ index }, at) => at === 0 || !JOINT.test(text.slice(stacks[at - 1]?.end, index)));
  const begin = stacks[from]?.index;
  return {
    heading: lastLines(text.slice(stacks[from - 1]?.end, begin), HEADING_LINES + 1),
    rest: text.slice(begin),
    frames: stacks.slice(from).flatMap(({ stack }) => framesOf(stack)),
  };
}

const isOwn = (frame: string): boolean => !LIBRARY.test(frame) && LOCATION.test(frame);

/** The innermost frames, each once, and the first of the program's own in any case. */
function folded(stack: string): string {
  const frames = framesOf(stack);
  const own = frames.find(isOwn);
  const shown = [...new Set(frames)].filter((frame, at) => at < SHOWN_FRAMES || frame === own);
  const lines = [...shown, ...(shown.length < frames.length ? [`    … ${frames.length - shown.length} more\n`] : [])];
  return (isPython(frames[0]) ? lines.reverse() : lines).join('');
}

/** The end of a process's output as a report shows it. If that is a stack trace, it is shown from its beginning. */
export function lastWords(output: string): string {
  const trace = lastTrace(output);
  if (!trace) return lastLines(output.slice(-SHOWN_CHARACTERS).replaceAll('\r\n', '\n').trimEnd(), SHOWN_LINES);
  const lines = (trace.heading + trace.rest.replace(STACK, folded)).trim().split('\n');
  const width = Math.floor(SHOWN_CHARACTERS / SHOWN_LINES);
  const shown = lines.slice(0, HEADING_LINES + SHOWN_LINES);
  return shown.map((line) => (line.length > width ? `${line.slice(0, width)}…` : line)).join('\n');
}

/** Undefined unless the output ends in a stack trace. */
export function thrownIn(output: string | undefined): Thrown | undefined {
  const trace = output === undefined ? undefined : lastTrace(output);
  if (!trace) return undefined;
  const { heading, rest, frames } = trace;
  const told = isPython(frames[0]) ? [rest.replace(STACK, '')] : [...heading.split('\n').reverse(), rest];
  const name = told.map((text) => NAME.exec(text)?.[0]).find(Boolean);
  const [, file, line] = LOCATION.exec(frames.find(isOwn) ?? '') ?? [];
  return { name, place: file === undefined || OVERFLOW.test(told.join()) ? undefined : `${file}:${line}` };
}
