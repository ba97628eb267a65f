import type { Members } from 'tcp-conformance/reference';

/** An application's own kind of request, with the checks that both sides apply to it. */
export interface RequestType<Data = Members, Result = Members> {
  readonly name: string;
  readonly isRequest?: (data: unknown) => data is Data;
  /** Applied to the `data` of a response whose status is below 400. */
  readonly isResponse?: (data: unknown) => data is Result;
}
