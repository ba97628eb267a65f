// What is mutated, and the runs that judge a mutant.

/** Every file that a protocol's server.ts imports from its own folder is mutated, but for these. */
export const LEFT_OUT = {
  'printer/spool.ts': 'Names the spool files, which no reply shows.',
  'reaper/peer.ts': "Sends an application's own requests, and `serve` has no application.",
  'services/folder-lock.ts': 'Keeps a second process out of the data folder.',
};

const PLAIN = { options: {} };

/**
 * A run with `restarts` has the server as a process of its own, which the kit may kill. A `mishap` of mishaps.mjs
 * befalls its data folder, and `excused` is a requirement that no server can keep after that.
 */
export const RUNS = {
  hypotenuse: [PLAIN],
  ideal: [PLAIN, { options: { token: 'another token' }, only: ['IDL-KIT-AUTH'] }],
  jrr: [PLAIN],
  'line-echo': [PLAIN],
  // No more jobs than a default run prints.
  printer: [
    { ...PLAIN, runs: 4 },
    { options: {}, only: ['jobs/succeed'], mishap: 'lostFolder', excused: 'PRN-SUCCEED' },
  ],
  reaper: [
    PLAIN,
    { options: { identifier: 'game' }, only: ['RPR-*'] },
    { options: { key: 'secret' }, only: ['basics/*'] },
  ],
  services: [
    PLAIN,
    { options: {}, only: ['SVC-BOARD-DURABLE'], restarts: true },
    { options: {}, only: ['SVC-BOARD-DURABLE'], restarts: true, mishap: 'tornWrite' },
  ],
  sysinfo: [PLAIN],
};
