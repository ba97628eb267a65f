import { defineSuite } from 'tcp-conformance';
import { client } from './client.js';
import { coreChecks, PUSH_FORM } from './core.js';
import { features } from './features.js';
import { fileChecks } from './files.js';
import { model } from './model.js';
import { profileChecks } from './profile.js';

export default defineSuite({
  client,
  model,
  features,
  pushRules: [PUSH_FORM],
  checks: [...coreChecks, ...profileChecks, ...fileChecks],
});
