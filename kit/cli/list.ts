import { visible } from '../base/index.js';
import { describeChecks } from '../checks/all.js';
import type { Protocol } from '../checks/types.js';
import { findProtocol, summaries } from '../project/find.js';
import { plainSentence } from '../report/sentence.js';
import { print } from '../report/write.js';

/** `conformance list [PROTOCOL]`. Returns the exit code. */
export async function listCommand(name: string | undefined, { json = false }: { json?: boolean }): Promise<number> {
  const { value, lines } = name === undefined ? await listProtocols() : await listChecks(await findProtocol(name));
  await print(process.stdout, `${json ? JSON.stringify(value, null, 2) : lines.map(visible).join('\n')}\n`);
  return 0;
}

interface Listing {
  readonly value: object;
  readonly lines: readonly string[];
}

async function listProtocols(): Promise<Listing> {
  const protocols = await summaries();
  const rows = protocols.map(({ id, port, summary, bundled }) => [
    id,
    String(port ?? '-'),
    `${summary ?? ''}${bundled ? '' : ' (this project)'}`,
  ]);
  const hint = '"conformance list PROTOCOL" shows its checks and requirements.';
  const lines = [...columns([['protocol', 'port', ''], ...rows]), '', hint];
  return { value: { formatVersion: 1, protocols }, lines };
}

async function listChecks(protocol: Protocol): Promise<Listing> {
  const checks = await describeChecks(protocol);
  const { id, title, options = {}, states = {} } = protocol.manifest;
  const requirements = [...protocol.requirements.values()];
  const section = (heading: string, rows: string[][]): string[] =>
    rows.length === 0 ? [] : ['', heading, ...columns(rows).map((row) => `  ${row}`)];
  const checksOf = (role: string): string[][] =>
    checks.filter((check) => check.role === role).map((check) => [check.id, check.requirements.join(' ')]);
  const settings = Object.entries(options).map(([key, { description }]) => [key, description]);
  const sentences = requirements.map(({ id, level, text, unchecked }) => [
    id,
    level,
    plainSentence(unchecked ? `${text} Not checked: ${unchecked}` : text),
  ]);
  const lines = [
    `${title} (${id})`,
    ...section('Options', settings),
    ...section(
      'States',
      Object.entries(states).map(([name, { description = '' }]) => [name, description]),
    ),
    ...section('Checks of a server', checksOf('server')),
    ...section('Checks of a client', checksOf('client')),
    ...section('Requirements', sentences),
  ];
  return { value: { formatVersion: 1, protocol: id, checks, requirements }, lines };
}

function columns(rows: readonly string[][]): string[] {
  const widthOf = (at: number): number => Math.max(...rows.map((row) => row[at]?.length ?? 0));
  const padded = (row: string[]): string[] =>
    row.map((cell, at) => (at < row.length - 1 ? cell.padEnd(widthOf(at)) : cell));
  return rows.map((row) => padded(row).join('  ').trimEnd());
}
