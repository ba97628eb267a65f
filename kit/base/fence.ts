/** Enough backticks to hold this text as Markdown code. */
export function longerFence(text: string, least: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((size, run) => Math.max(size, run.length + 1), least));
}
