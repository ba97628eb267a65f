import { defineSuite } from 'tcp-conformance';
import type { Job } from '../../generated/printer/types.js';
import { checks } from './checks.js';
import { client } from './client.js';
import { model } from './model.js';

export default defineSuite({
  client,
  model,
  checks,
  // A document is opaque and each job may be a page, so of the texts only those with edges to trim are kept.
  generates: (request) => /^.$|^\s|\s$|\0/s.test((request as Job).document),
});
