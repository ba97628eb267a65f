import { type Check, check, matches, type Peer, rule, type Suite } from 'tcp-conformance';
import type { BoardViewRequest } from '../../generated/services/types.js';
import type { Request } from './model.js';

const UNSUPPORTED = {
  ok: false,
  message: { $regex: '[Nn]ot (yet )?(supported|implemented)|[Uu]nsupported|[Uu]nknown (request )?type' },
};

const ONE_OF_EACH: readonly (Request | BoardViewRequest)[] = [
  { type: 'echo', data: 'hello' },
  { type: 'add', num1: '3', num2: '4' },
  { type: 'addmany', nums: ['1', '2'] },
  { type: 'charcount', findchar: false, count: 'sally' },
  { type: 'storyboard', view: true },
];

function whyMissing(type: string): (peer: Peer) => Promise<string | undefined> {
  return async (peer) => {
    const outcome = await peer.ask(ONE_OF_EACH.find((request) => request.type === type));
    const isMissing = outcome.kind === 'reply' && matches(UNSUPPORTED, outcome.value);
    return isMissing ? `The server does not offer ${type}.` : undefined;
  };
}

export const features: Suite['features'] = {
  echo: whyMissing('echo'),
  add: whyMissing('add'),
  addmany: whyMissing('addmany'),
  charcount: whyMissing('charcount'),
  'charcount-find': whyMissing('charcount'),
  storyboard: whyMissing('storyboard'),
  'storyboard-view': whyMissing('storyboard'),
};

export const offeredChecks: Check[] = ONE_OF_EACH.map((request) =>
  check(`offered/${request.type}`, ['SVC-ALL'], async (peer) => {
    await peer.verify(request, {
      rules: [{ ...rule('SVC-ALL', { type: request.type, ok: true }), when: UNSUPPORTED }],
    });
  }),
);
