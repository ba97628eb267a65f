import { defineSuite } from 'tcp-conformance';
import { client } from './client.js';
import { clockChecks } from './clock.js';
import { fetchChecks, serverChecks, writeChecks } from './commands.js';
import { errorChecks } from './errors.js';
import { raceChecks } from './races.js';
import { highCountCheck, sequenceCheck } from './sequences.js';
import { valueChecks } from './values.js';

export default defineSuite({
  checks: [
    ...fetchChecks,
    ...valueChecks,
    ...writeChecks,
    ...serverChecks,
    ...errorChecks,
    highCountCheck,
    sequenceCheck,
    ...raceChecks,
    ...clockChecks,
  ],
  client,
});
