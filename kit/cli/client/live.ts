import { count, showBytes, showValue, visible } from '../../base/index.js';
import type { ClientEvent, Parting } from '../../checks/client/check.js';
import type { Protocol } from '../../checks/types.js';
import type { ClientOptions } from '../../engine/client/options.js';
import { wantsColor } from '../../report/progress.js';
import { createStyle } from '../../report/terminal/style.js';
import type { Secrets } from '../../result/secrets/secrets.js';
import { formatAddress } from '../../transport/address.js';

/** A client can send faster than the output is read. Past this backlog, lines are left out. */
const MOST_UNWRITTEN_BYTES = 1024 * 1024;

const PARTINGS: Readonly<Record<Parting, string>> = {
  closed: 'client closes',
  reset: 'client resets the connection',
  silent: 'server closes',
  cut: 'server closes',
};

function describe(event: ClientEvent | 'open', secrets: Secrets): string {
  if (event === 'open') return 'client connects';
  if (event.kind === 'end') return PARTINGS[event.how];
  if (event.kind === 'unreadable') return `client sends ${secrets.hide(showBytes(event.bytes), 'data')}`;
  return `${event.kind === 'sent' ? 'server' : 'client'} sends ${secrets.hide(showValue(event.value), 'data')}`;
}

export interface LiveView {
  readonly listeners: Pick<ClientOptions, 'onListening' | 'onEvent'>;
  /** Call before the report is printed. */
  end(): void;
}

/** Shows each message and each finding as it comes. */
export function liveView(stream: NodeJS.WriteStream, { id, requirements }: Protocol, secrets: Secrets): LiveView {
  const style = createStyle({ color: wantsColor(stream, process.env) });
  let isShown = false;
  let leftOut = 0;
  const show = (line: string): void => {
    isShown = true;
    if (stream.writableLength > MOST_UNWRITTEN_BYTES) leftOut++;
    else stream.write(`${line}\n`);
  };
  return {
    listeners: {
      onListening(address) {
        show(`listening on ${formatAddress(address)}`);
        show(style.dim(`Connect a client of ${visible(id)}. Ctrl-C ends the run and gives the report.`));
      },
      onEvent(connection, event, broken) {
        const label = style.dim(`#${connection}`);
        show(`${label} ${visible(describe(event, secrets))}`);
        if (!broken) return;
        const [{ requirement }, { expected, actual }] = broken;
        const status = requirements.get(requirement)?.level === 'SHOULD' ? 'warn' : 'fail';
        const finding = visible(
          `${requirement}: expected ${secrets.hide(expected, 'prose')}, but got: ${secrets.hide(actual, 'prose')}`,
        );
        show(`${label} ${style.status[status](`${status.toUpperCase()}  ${finding}`)}`);
      },
    },
    end() {
      if (leftOut > 0) stream.write(`(${count(leftOut, 'line')} came too fast to be shown)\n`);
      if (isShown) stream.write('\n');
    },
  };
}
