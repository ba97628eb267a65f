export { describePattern } from './describe.js';
export { explainMismatch, explainSchemaError } from './explain.js';
export { expressionOf } from './expression.js';
export { matches } from './match.js';
export { exactly, isMatcherName, type Matchers, type Pattern, type Scope } from './pattern.js';
export { mismatchedPlaces } from './places.js';
export { fillCalculated, fillMessage, MissingOption, NotCaptured, optionOf, resolvePattern } from './variables.js';
