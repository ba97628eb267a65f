import { defineSuite } from 'tcp-conformance';
import { client } from './client.js';
import { commandChecks } from './commands.js';
import { oracle } from './oracle.js';
import { raceChecks } from './races.js';
import { model } from './rules.js';
import { show } from './show.js';

export default defineSuite({ model, checks: [...commandChecks, ...raceChecks], oracle, show, client });
