import { inject } from 'vitest';

declare module 'vitest' {
  interface ProvidedContext {
    wholeTables?: boolean;
  }
}

/** Every row under `npm run test:tables`, and the sample under `npm test`. */
export const rowsToTest = <Row>(all: readonly Row[], sample: readonly Row[]) => (inject('wholeTables') ? all : sample);
