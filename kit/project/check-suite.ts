import { didYouMean, memberOf, quoted, UsageError } from '../base/index.js';
import { STAGES } from '../checks/check.js';
import type { Behaviour, ClientCheck } from '../checks/client/check.js';
import type { ClientSuite } from '../checks/client/suite.js';
import { demandMembers, type Members } from '../checks/members.js';
import type { OracleSuite } from '../checks/oracle/script.js';
import type { Rule } from '../checks/rule.js';
import type { Check, Property, Suite } from '../checks/types.js';

const SUITE: Members<Suite> = {
  model: 'a function',
  checks: 'a list',
  generates: 'a function',
  nonAsciiRequest: 'anything',
  handshake: 'a function',
  answerPush: 'a function',
  pushRules: 'a list',
  features: 'an object',
  featuresRequiredBy: 'a string',
  show: 'a function',
  oracle: 'an object',
  client: 'an object',
};

const ORACLE: Members<OracleSuite> = {
  operations: 'an object',
  sequences: 'a fast-check arbitrary',
  leeway: 'a list',
  pipelines: 'anything',
};

const CHECK: Members<Check> = {
  id: 'a string',
  requirements: 'a list of strings',
  property: 'an object',
  stage: 'a string',
  needs: 'a list of strings',
  assumes: 'a list of strings',
  deathBreaks: 'a string',
  exclusive: 'anything',
  overlaps: 'anything',
  waits: 'anything',
  transcript: 'an object',
  compares: 'an object',
};

const PROPERTY: Members<Property> = {
  cases: 'a function',
  body: 'a function',
  request: 'a function',
  isRace: 'anything',
  share: 'a number',
  cap: 'a number',
  withoutCases: 'a string',
};

const RULE: Members<Rule> = { requirement: 'a string', allow: 'a list', when: 'anything' };

const CLIENT: Members<ClientSuite> = {
  server: 'a function',
  checks: 'a list',
  isFree: 'a function',
  pushes: 'a list',
  opening: 'a string',
  heartbeat: 'an object',
};

const HEARTBEAT: Members<NonNullable<ClientSuite['heartbeat']>> = { send: 'anything', expect: 'anything' };

const CLIENT_CHECK: Members<ClientCheck> = {
  id: 'a string',
  requirement: 'a string',
  unexercised: 'a string',
  watch: 'a function',
  behaviour: 'an object',
  assumes: 'a list of strings',
};

const BEHAVIOUR: Members<Behaviour> = {
  input: 'a string',
  before: 'a function',
  after: 'a function',
  pauseMs: 'a number',
  spell: 'a function',
  instead: 'a function',
  delivery: 'a string',
  watchedOnly: 'anything',
  needsMet: 'anything',
};

const DELIVERIES: Record<NonNullable<Behaviour['delivery']>, true> = { split: true, joined: true, reversed: true };

/** Throws `UsageError` for the first part of a suite that the kit would pass over or misread. */
export function checkSuite(
  suite: unknown,
  operations: readonly string[],
  declared: readonly string[] = [],
): asserts suite is Suite {
  demandMembers<Suite>('the suite', suite, SUITE);
  const features = [...Object.keys(suite.features ?? {}), ...declared, ...operations];
  for (const [at, each] of (suite.checks ?? []).entries()) checkCheck(nameOf('check', each, at), each, features);
  for (const each of suite.pushRules ?? []) demandMembers<Rule>('a push rule', each, RULE, ['requirement', 'allow']);
  if (suite.oracle) demandMembers<OracleSuite>('the suite\'s "oracle"', suite.oracle, ORACLE, ['operations']);
  if (suite.client) checkClient(suite.client, operations);
}

function checkCheck(what: string, check: unknown, features: readonly string[]): void {
  demandMembers<Check>(what, check, CHECK, ['id', 'requirements', 'property']);
  demandMembers<Property>(`the test of ${what}`, check.property, PROPERTY, ['cases', 'body']);
  demandOneOf(`stage of ${what}`, check.stage, STAGES);
  for (const feature of check.needs ?? []) demandOneOf(`feature that ${what} could need`, feature, features);
}

function checkClient(client: unknown, operations: readonly string[]): void {
  demandMembers<ClientSuite>('the suite\'s "client"', client, CLIENT);
  demandOneOf('operation that could be the "opening"', client.opening, operations);
  if (client.heartbeat) demandMembers('the heartbeat', client.heartbeat, HEARTBEAT);
  for (const [at, check] of (client.checks ?? []).entries()) {
    const what = nameOf('client check', check, at);
    demandMembers<ClientCheck>(what, check, CLIENT_CHECK, ['id', 'requirement']);
    if (!check.behaviour) continue;
    demandMembers<Behaviour>(`the behaviour of ${what}`, check.behaviour, BEHAVIOUR);
    demandOneOf(`delivery of ${what}`, check.behaviour.delivery, Object.keys(DELIVERIES));
  }
}

function nameOf(kind: string, check: unknown, at: number): string {
  const id = memberOf(check, 'id');
  return typeof id === 'string' ? `the ${kind} ${quoted(id)}` : `${kind} ${at + 1} of the suite`;
}

function demandOneOf(kind: string, name: string | undefined, names: readonly string[]): void {
  if (name === undefined || names.includes(name)) return;
  throw new UsageError(
    `${quoted(name)} is no ${kind}.${didYouMean(name, names) || ` There are: ${names.join(', ')}.`}`,
  );
}
