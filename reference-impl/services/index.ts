export type * from '../../generated/services/types.js';
export type { ServiceHandler } from './answer.js';
export { connect, type ServicesClient } from './client.js';
export { arrayField, booleanField, ServiceFailure, stringField } from './fields.js';
export { type ServicesServerOptions, serve } from './server.js';
export type { Entry } from './storyboard.js';
