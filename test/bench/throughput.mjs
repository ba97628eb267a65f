import { grouped, inTurns, pathOf, timeNode, timeRun, withReference } from './command.mjs';

/** The kit's time is that of its whole process. The bare loop's leaves out its start. */
export function measure() {
  return withReference('hypotenuse', async (port) => {
    const [ours, bare] = await inTurns(
      5,
      () => timeRun(['--protocol', 'hypotenuse', '--target', port, '--runs', 20_000]),
      () => timeNode([pathOf('bare-loop.mjs'), String(port), '50000']),
    );
    const rate = (1000 * ours.exchanges) / ours.ms;
    const ratio = rate / Number(bare.stdout);
    const detail = `${grouped(rate)} against ${grouped(Number(bare.stdout))} exchanges/s`;
    return [
      { measure: 'judged exchanges, beside a bare loop', ratio, reach: 'at least 2.5 x', holds: ratio >= 2.5, detail },
    ];
  });
}
