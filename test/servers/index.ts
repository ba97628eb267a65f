import type { TestServer } from './harness/types.js';
import { hypotenuseTable } from './tables/hypotenuse.js';
import { idealTable } from './tables/ideal.js';
import { jrrTable } from './tables/jrr.js';
import { lineEchoTable } from './tables/line-echo.js';
import { modbusTable } from './tables/modbus.js';
import { mqttTable } from './tables/mqtt.js';
import { printerTable } from './tables/printer.js';
import { reaperTable } from './tables/reaper.js';
import { servicesTable } from './tables/services.js';
import { smtpTable } from './tables/smtp.js';
import { sysinfoTable } from './tables/sysinfo.js';

export { type Listening, listen } from './harness/listen.js';
export type { TestServer };

const bundled: readonly TestServer[] = [
  hypotenuseTable,
  servicesTable,
  idealTable,
  reaperTable,
  jrrTable,
  sysinfoTable,
  printerTable,
  lineEchoTable,
].flat();

/** Every row of every table. They are written from the specs alone, and share no code with the kit. */
export const servers: readonly TestServer[] = [...bundled, ...modbusTable, ...mqttTable, ...smtpTable];

/** The bundled protocols, which the kit detects and has reference servers for. Modbus is not among them. */
export const protocols: readonly string[] = [...new Set(bundled.map(({ protocol }) => protocol))];

export const serversOf = (protocol: string): TestServer[] => servers.filter((server) => server.protocol === protocol);

/** One row. Each protocol has one named `correct`. */
export function findServer(protocol: string, name: string): TestServer {
  const server = serversOf(protocol).find((candidate) => candidate.name === name);
  if (!server) throw new Error(`There is no ${protocol} server named ${name}.`);
  return server;
}
