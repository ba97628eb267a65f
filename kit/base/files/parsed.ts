/** Where a value stands in the text. */
export interface Place {
  /** Of the member's name, if it has one. For a value that is not there, that of the nearest that is. */
  readonly offset: number;
  /** A scalar without quotes, as it was typed. */
  readonly spelling?: string;
}

/** What the JSON and the YAML parser both give. */
export interface Parsed {
  readonly value: unknown;
  locate(keys: readonly string[]): Place;
}

export type Refuse = (offset: number, message: string) => never;

export const tooDeep = (limit: number): string => `this is nested deeper than the limit of ${limit} levels.`;

/** Names a space that is none to a parser, as text copied from a web page has them. */
export function oddSpaceIn(text: string): string | undefined {
  const code = /(?! )[\p{Z}\p{Cf}]/u.exec(text)?.[0].codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0');
  return code && `there is an invisible character here, U+${code}. Type a plain space in its place`;
}
