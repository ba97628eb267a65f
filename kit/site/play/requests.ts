import { count, hexPairs, showValue, valueAt } from '../../base/index.js';
import type { PreparedProtocol } from '../../checks/types.js';
import { type Content, html } from '../../report/page/markup.js';
import type { Sent } from '../../session/outcome.js';
import { usesCaptures } from '../../spec/narrowing.js';
import { cutInto, Payload } from '../../wire/payload.js';
import { type Arrow, type Carried, message } from '../arrows.js';
import { inlineJson } from '../highlight.js';
import { SOME_UNIQUE } from './opening.js';
import { payloadArrow, rawBytes } from './steps.js';

const MOST_PARTS = 5;
const LONGEST_RAW = 64;

/** A write, and where it is cut. */
interface Split {
  readonly whole: Buffer;
  readonly cuts: readonly number[];
}

function describeSplit({ whole, cuts }: Split, pauseMs: number | undefined): Content {
  const sizes = cutInto(whole, cuts).map(({ length }) => length);
  const parts = sizes.length > MOST_PARTS ? count(sizes.length, 'part') : `parts of ${sizes.join(' + ')} bytes`;
  return sizes.length > 1 && `in ${parts}${pauseMs === undefined ? '' : `, ${pauseMs} ms apart`}`;
}

/** What a run changes in the request as it goes out. */
function filledIn(view: PreparedProtocol, { request, options }: Sent): Content[] {
  const operation = view.manifest.operations[options.fault?.operation ?? view.operationOf(request) ?? ''];
  const lacksEnding = (pointer: string): boolean => {
    const text = valueAt(request, pointer);
    return typeof text === 'string' && !text.includes(SOME_UNIQUE) && options.fault?.member !== pointer;
  };
  const unique = (options.unique ?? operation?.unique ?? []).filter(lacksEnding);
  const captured = Object.entries(options.asWritten ? {} : (operation?.with ?? {})).filter(([, each]) =>
    usesCaptures(each),
  );
  return [
    unique.length > 0 && `a run adds a unique ending at ${unique.join(', ')}`,
    captured.length > 0 && `a run takes ${captured.map(([name]) => name).join(', ')} from an earlier reply`,
  ];
}

export function hexArrow(bytes: Buffer, ...remarks: Content[]): Arrow {
  const more = bytes.length > LONGEST_RAW && `the first ${LONGEST_RAW} of ${bytes.length}`;
  return { ...rawBytes('client', hexPairs(bytes.subarray(0, LONGEST_RAW)), more, ...remarks), carried: { bytes } };
}

function bareArrow({ request, options, bytes }: Sent): Arrow {
  if (options.write || options.frame) {
    const meant = request instanceof Payload ? undefined : html`for ${inlineJson(showValue(request))}`;
    return hexArrow(bytes, meant, options.fault?.how);
  }
  const content = options.spell?.(request) ?? (request instanceof Payload ? request.content : undefined);
  if (typeof content === 'string') return payloadArrow(content);
  if (content) return hexArrow(bytes);
  return message('client', inlineJson(showValue(request)));
}

/** A request of a check, in the form that shows what is special about it. */
export function requestArrow(view: PreparedProtocol, sent: Sent & Carried, split: Split | undefined): Arrow {
  const arrow = bareArrow(sent);
  const remarks = [
    ...(arrow.remarks ?? []),
    split && describeSplit(split, sent.options.pauseMs),
    sent.bytes.length > 1000 && count(sent.bytes.length, 'byte'),
    ...filledIn(view, sent),
    view.barred.get(view.operationOf(sent.request) ?? ''),
  ];
  return { ...arrow, remarks, carried: sent };
}
