// `npm run bench [PART...]`: each speed target as a ratio, with both sides measured in this run.
const PARTS = [
  'throughput',
  'waiting',
  'scaling',
  'bad-targets',
  'reference',
  'memcached',
  'layout',
  'histories',
  'redis',
];

const chosen = process.argv.slice(2);
const unknown = chosen.find((name) => !PARTS.includes(name));
if (unknown) {
  console.error(`There is no part "${unknown}". They are: ${PARTS.join(', ')}.`);
  process.exit(2);
}
// It makes every Node process read a file of certificates first, which is no time of the kit's.
delete process.env.NODE_EXTRA_CA_CERTS;

for (const name of chosen.length > 0 ? chosen : PARTS) {
  const rows = await (await import(`./${name}.mjs`)).measure();
  for (const { measure, ratio, reach, holds, detail } of rows) {
    if (reach === undefined) console.log(`${' '.repeat(17)}${measure}: ${detail}`);
    else
      console.log(`${holds ? 'holds ' : 'MISSES'} ${ratio.toFixed(2).padStart(6)} x  ${measure} (${reach}): ${detail}`);
    if (holds === false) process.exitCode = 1;
  }
}
