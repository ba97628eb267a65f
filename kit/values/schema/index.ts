export * from './fits.js';
export * from './keywords.js';
export * from './least-size.js';
export * from './place.js';
export * from './queries.js';
export * from './shape.js';
export * from './slots.js';
