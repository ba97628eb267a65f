function levelsMatch([wanted, ...moreWanted]: string[], [level, ...moreLevels]: string[]): boolean {
  if (wanted === '#') return true;
  if (wanted === undefined || level === undefined) return wanted === level;
  return (wanted === '+' || wanted === level) && levelsMatch(moreWanted, moreLevels);
}

/** Section 4.7 of the standard, for topics that do not begin with `$`. */
export const filterMatches = (filter: string, topic: string): boolean =>
  levelsMatch(filter.split('/'), topic.split('/'));
