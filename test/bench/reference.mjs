// Each reference server with 50 connections, beside a bare Node echo server under the same load. Needs a build.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median } from './command.mjs';
import { EXCHANGES } from './reference/exchanges.mjs';
import { applyLoad } from './reference/load.mjs';

const REACH = 0.7;
/** By count, not by time: on a busy machine too, the compiler has then seen enough. A connection costs about ten. */
const WARM_UP_EXCHANGES = 30_000;
/** The two servers take short turns, so that whatever else the machine does slows both alike. */
const ROUNDS = 9;
const TURN_MS = 200;

async function start(name) {
  const data = mkdtempSync(join(tmpdir(), 'conformance-bench-'));
  const child = fork(new URL('reference/server.mjs', import.meta.url), [name, data]);
  const exited = once(child, 'exit');
  const failed = exited.then(([code]) => Promise.reject(new Error(`The server ${name} exited with ${code}.`)));
  const message = async () => (await Promise.race([once(child, 'message'), failed]))[0];
  return {
    port: await message(),
    async cpuMicroseconds() {
      child.send('cpu');
      const { user, system } = await message();
      return user + system;
    },
    async stop() {
      child.kill();
      await exited;
      rmSync(data, { recursive: true });
    },
  };
}

async function turn(server, exchange) {
  const cpuBefore = await server.cpuMicroseconds();
  const started = performance.now();
  const count = await applyLoad(server.port, exchange, TURN_MS);
  const rate = (1000 * count) / (performance.now() - started);
  return { count, rate, cpu: ((await server.cpuMicroseconds()) - cpuBefore) / count };
}

async function compare(exchange) {
  const { server: name, title = name, bare: bareName = 'echo', request, onePerConnection } = exchange;
  const [server, bare] = await Promise.all([start(name), start(bareName)]);
  const round = async () => ({
    ours: await turn(server, exchange),
    echo: await turn(bare, { request, reply: request, onePerConnection }),
  });
  const rounds = [];
  try {
    for (let left = WARM_UP_EXCHANGES / (onePerConnection ? 10 : 1); left > 0; ) left -= (await round()).ours.count;
    while (rounds.length < ROUNDS) rounds.push(await round());
  } finally {
    await Promise.all([server.stop(), bare.stop()]);
  }
  const of = (figure) => median(rounds.map(figure));
  const rate = (side) => Math.round(of((each) => each[side].rate)).toLocaleString('en-US');
  const cpu = (side) => of((each) => each[side].cpu).toFixed(1);
  const ratio = of(({ ours, echo }) => ours.rate / echo.rate);
  const cpuRatio = of(({ ours, echo }) => echo.cpu / ours.cpu).toFixed(2);
  return {
    measure: `reference server, 50 connections: ${title}`,
    ratio,
    reach: `at least ${REACH} x`,
    holds: ratio >= REACH,
    detail: `${rate('ours')} against ${rate('echo')} exchanges/s; ${cpu('ours')} against ${cpu('echo')} µs of CPU each (${cpuRatio} x)`,
  };
}

/** One row for each server. `ratio` is its exchanges a second over the bare server's. */
export async function measure() {
  const rows = [];
  for (const exchange of EXCHANGES) rows.push(await compare(exchange));
  return rows;
}
