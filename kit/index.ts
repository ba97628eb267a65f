export * from './app/api.js';
export * from './authoring.js';
export type { Progress, RunOptions } from './engine/options.js';
export { findProtocol } from './project/find.js';
export type * from './result/result.js';
export type { OptionSources } from './spec/options.js';
export type { TlsOptions } from './transport/credentials.js';
