// Builds a server that holds all of its mutants, each behind one of Stryker's switches.
import { readFileSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { Instrumenter } from '@stryker-mutator/instrumenter';
import { build } from 'esbuild';
import { LEFT_OUT } from './scope.mjs';

const QUIET = { debug() {}, info() {}, warn: console.warn, isDebugEnabled: () => false };
const DECLARATION = /^(?:export )?(?:async )?(?:function\*?|class|const) (?:\{ )?(\w+)/;
const LONGEST_QUOTE = 64;
const CONTEXT = 16;

const oneLine = (code) => code.replaceAll(/\s+/g, ' ');
const clipped = (code) => (code.length <= LONGEST_QUOTE ? code : `${code.slice(0, 40)}…${code.slice(-23)}`);

/** Long code is quoted from a little before the first difference. */
function changeOf(before, after) {
  const differsAt = before.split('').findIndex((unit, at) => unit !== after[at]);
  const from = before.length > LONGEST_QUOTE && differsAt > CONTEXT ? differsAt - CONTEXT : 0;
  return [before, after].map((code) => (from > 0 ? '…' : '') + clipped(code.slice(from))).join(' → ');
}

/** A name that outlasts edits elsewhere in the file: the top-level declaration, the code and its replacement. */
function nameOf({ fileName, location: { start, end }, replacement }) {
  const lines = readFileSync(fileName, 'utf8').split('\n');
  const owner = lines.slice(0, start.line + 1).findLast((line) => DECLARATION.test(line));
  const upToEnd = [...lines.slice(start.line, end.line), lines[end.line].slice(0, end.column)].join('\n');
  const change = changeOf(oneLine(upToEnd.slice(start.column)), oneLine(replacement));
  return `${basename(fileName)} ${DECLARATION.exec(owner)[1]} | ${change}`;
}

function named(mutants) {
  const seen = new Map();
  return mutants.map((mutant) => {
    const name = nameOf(mutant);
    const nth = (seen.get(name) ?? 0) + 1;
    seen.set(name, nth);
    return { id: mutant.id, name: nth === 1 ? name : `${name} (${nth})` };
  });
}

/** Writes the server to `outfile`, and resolves to its mutants as `{ id, name }`. */
export async function instrument(protocol, outfile) {
  const folder = resolve('reference-impl', protocol);
  const bundling = {
    entryPoints: [resolve(folder, 'server.ts')],
    outfile,
    bundle: true,
    format: 'esm',
    platform: 'node',
    external: ['tcp-conformance'],
    logLevel: 'error',
  };
  const { metafile } = await build({ ...bundling, metafile: true, write: false });
  const sources = Object.keys(metafile.inputs)
    .map((path) => resolve(path))
    .filter((path) => dirname(path) === folder && !LEFT_OUT[`${protocol}/${basename(path)}`])
    .sort()
    .map((name) => ({ name, mutate: true, content: readFileSync(name, 'utf8') }));
  const settings = { plugins: null, excludedMutations: [], ignorers: [] };
  const { files, mutants } = await new Instrumenter(QUIET).instrument(sources, settings);
  const load = ({ path }) => {
    const file = files.find(({ name }) => name === path);
    return file && { contents: file.content, loader: 'ts' };
  };
  await build({ ...bundling, plugins: [{ name: 'mutants', setup: (on) => on.onLoad({ filter: /\.ts$/ }, load) }] });
  return named(mutants);
}
