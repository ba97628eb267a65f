export interface SentencePart {
  readonly text: string;
  readonly code: boolean;
}

const CODE_SPAN = /(?<![`\\])(`+)(?!`)(.+?)(?<!`)\1(?!`)/g;

function withoutMarkup(prose: string): string {
  return prose
    .replace(/(?<!\\)\]\([^()\s]*\)/g, ']()')
    .replace(/\[([^[\]]*)\]\(\)/g, '$1')
    .replace(/(?<![\\\w*])(\*{1,2})(?=\S)([^*]+)\1/g, '$2')
    .replace(/\\([!-/:-@[-`{-~])/g, '$1');
}

/** A spec's sentence as prose and code. Links and emphasis become their text: a report stands far from the spec. */
export function sentenceParts(markdown: string): SentencePart[] {
  // With its two groups, the split gives prose, fence, code, prose, and so on.
  return markdown.split(CODE_SPAN).flatMap((piece, index): SentencePart[] => {
    if (piece === '' || index % 3 === 1) return [];
    if (index % 3 === 0) return [{ text: withoutMarkup(piece), code: false }];
    return [{ text: piece.replace(/^ (.*\S.*) $/, '$1'), code: true }];
  });
}

export function plainSentence(markdown: string): string {
  return sentenceParts(markdown)
    .map((part) => (part.code ? `\`${part.text}\`` : part.text))
    .join('');
}
