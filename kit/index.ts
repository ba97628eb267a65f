export * as fc from 'fast-check';
export * from './app/api.js';
export { showBytes, showValue } from './base/show.js';
export { UsageError } from './base/usage-error.js';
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
export { type Link, type Outcome, Payload, type Peer, type SendOptions, type VerifyOptions } from './checks/peer.js';
export type { Material } from './checks/prepare.js';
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
export type { Progress, RunOptions } from './engine/options.js';
export type * from './result/result.js';
export { exactly, type Matchers, matches, type Pattern } from './spec/pattern/index.js';
export { validatorRuntime } from './spec/schemas/runtime.js';
export type * from './spec/types.js';
export { formatAddress } from './transport/address.js';
export { dial } from './transport/dial.js';
export { type Cases, firstEdges, mergeCases, tagCases } from './values/cases.js';
export { numberEdges, textEdges, texts } from './values/index.js';
export * from './wire/index.js';
