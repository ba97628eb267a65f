// These targets are absolute, so a ratio here is the figure over its limit.
import { createJiti } from 'jiti';
import { atMost, grouped, timeRun } from './command.mjs';

const jiti = createJiti(import.meta.url);
const { protocols } = await jiti.import('../servers/index.ts');
const { badTarget, MISBEHAVIOURS } = await jiti.import('../servers/bad-targets.ts');

async function onBadTarget(protocol, misbehaviour) {
  const { target, stop } = await badTarget(protocol, misbehaviour);
  const run = await timeRun(['--protocol', protocol, '--target', target], 1).finally(stop);
  return { ...run, name: `${protocol} that ${misbehaviour}` };
}

export async function measure() {
  const runs = [];
  for (const protocol of protocols) {
    runs.push(...(await Promise.all(Object.keys(MISBEHAVIOURS).map((each) => onBadTarget(protocol, each)))));
  }
  const worst = (figure, limit, unit) => {
    const run = runs.toSorted((a, b) => b[figure] - a[figure])[0];
    const measure = `the worst of ${runs.length} bad targets, beside ${grouped(limit)} ${unit}`;
    return atMost(1, measure, run[figure] / limit, `${grouped(run[figure])} ${unit}, for ${run.name}`);
  };
  return [worst('ms', 30_000, 'ms'), worst('mebibytes', 300, 'MiB')];
}
