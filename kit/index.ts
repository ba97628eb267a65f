export * as fc from 'fast-check';
export * from './api.js';
export { type Cases, firstEdges, mergeCases, tagCases } from './checks/cases.js';
export {
  type Check,
  type CheckOptions,
  check,
  eachRequest,
  forAll,
  type Property,
  type PropertyOptions,
  type Setup,
  type Stage,
} from './checks/check.js';
export type * from './checks/client/check.js';
export type * from './checks/client/suite.js';
export type { Material } from './checks/material.js';
export { exactly, type Matchers, matches, type Pattern } from './checks/pattern/index.js';
export { type Link, type Outcome, Payload, type Peer, type SendOptions, type VerifyOptions } from './checks/peer.js';
export {
  ANY_REPLY,
  CLOSED,
  type Fault,
  FREE,
  IGNORED,
  type Model,
  type ModelContext,
  type Rule,
  rule,
  UNREADABLE,
} from './checks/rule.js';
export { type Command, type StatefulModel, stateful } from './checks/stateful.js';
export { defineSuite, type Suite } from './checks/suite.js';
export { validatorRuntime } from './protocol/schemas/runtime.js';
export type * from './protocol/types.js';
export { numberEdges, textEdges, texts } from './protocol/values/index.js';
export type { Progress, RunOptions } from './run/options.js';
export type * from './run/result.js';
export { showBytes, showValue } from './show.js';
export { formatAddress } from './target/address.js';
export { dial } from './target/dial.js';
export { UsageError } from './usage-error.js';
export * from './wire/index.js';
