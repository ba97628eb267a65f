/** The search box. It reads `searchIndex`, which another file of the site defines. */
export const SEARCH_SCRIPT = String.raw`
const finder = document.querySelector('.finder');
const search = document.getElementById('kitSearch');
const results = document.getElementById('kitResults');
const FIRST_RESULTS = 30;

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

// A pasted id comes with brackets, quotes, a colon or a flag around it. Signs alone are searched for as they stand.
function wordsOf(query) {
  const text = query.toLowerCase();
  return [...new Set(text.match(/[\p{L}\p{N}]+(?:[-_./^]+[\p{L}\p{N}]+)*/gu) ?? text.match(/\S+/g))];
}

function hitOf(page, entry, words) {
  const title = entry.title.toLowerCase();
  const all = [title, entry.text, page.title, page.id].join(' ').toLowerCase();
  const found = words.filter((word) => all.includes(word));
  // A report may put its protocol before an id, after a dot or a slash.
  const names = (word) => word === title || word === page.id + '.' + title || word === page.id + '/' + title;
  const isNamed = ['requirement', 'check'].includes(entry.kind) && words.some(names);
  const score = (title === words.join(' ') ? 8 : 0) + (words.every((word) => title.includes(word)) ? 2 : 0) +
    (page.id === finder.dataset.page ? 4 : page.id === 'common' ? 0.5 : 0) + ({ requirement: 1, check: -3 }[entry.kind] ?? 0);
  return { page, entry, found, isNamed, score };
}

// What the query names by its id, and what has all its words. Failing both, what has more than half of them.
function find(words) {
  const all = searchIndex.flatMap((page) => page.entries.map((entry) => hitOf(page, entry, words)));
  const sure = all.filter(({ isNamed, found }) => isNamed || found.length === words.length);
  const hits = sure.length > 0 ? sure : all.filter(({ found }) => found.length > words.length / 2);
  const rank = ({ isNamed, entry }) => (isNamed ? (entry.kind === 'requirement' ? 2 : 1) : 0);
  hits.sort((a, b) => rank(b) - rank(a) || b.found.length - a.found.length || b.score - a.score);
  // A common rule stands on many pages, and is listed once. A common check sends something else on each.
  const seen = new Set();
  const distinct = hits.filter(({ page, entry }) => {
    const key = entry.title + (entry.kind === 'check' ? page.id : entry.text);
    return !seen.has(key) && seen.add(key);
  });
  return { hits: distinct, isSure: sure.length > 0 };
}

function resultLink({ page, entry, found }) {
  const start = Math.max(0, entry.text.toLowerCase().indexOf(found[0]) - 50);
  const excerpt = (start > 0 ? '…' : '') + entry.text.slice(start, start + 150) + (entry.text.length > start + 150 ? '…' : '');
  const link = document.createElement('a');
  link.href = finder.dataset.up + page.path + '#' + entry.id;
  link.append(element('b', entry.title), element('small', page.title + ' · ' + entry.kind), element('span', excerpt));
  return link;
}

function offerTheRest(hits) {
  const note = element('p', 'The first ' + FIRST_RESULTS + ' of ' + hits.length + ' results.');
  note.appendChild(element('button', 'Show all')).addEventListener('click', () => {
    const rest = hits.slice(FIRST_RESULTS).map(resultLink);
    results.append(...rest);
    rest[0].focus();
    note.hidden = true;
  });
  return note;
}

function showResults() {
  const words = wordsOf(search.value);
  results.hidden = words.length === 0;
  if (results.hidden) return;
  const { hits, isSure } = find(words);
  results.replaceChildren(...hits.slice(0, FIRST_RESULTS).map(resultLink));
  if (hits.length > FIRST_RESULTS) results.prepend(offerTheRest(hits));
  if (!isSure) results.prepend(element('p', hits.length > 0 ? 'Nothing has all these words. These have most of them.' : 'Nothing found.'));
  results.scrollTop = 0;
}

search.addEventListener('input', showResults);
search.addEventListener('focus', ({ relatedTarget }) => {
  if (finder.contains(relatedTarget)) return;
  search.select();
  showResults();
});
addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.ctrlKey || event.metaKey || event.target === search) return;
  event.preventDefault();
  search.focus();
  search.select();
});
finder.addEventListener('keydown', (event) => {
  const stops = [search, ...results.querySelectorAll('a')];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    stops[Math.max(0, stops.indexOf(event.target)) + step]?.focus();
  } else if (event.key === 'Escape') {
    search.value = '';
    search.focus();
    showResults();
  } else if (event.key === 'Enter' && event.target === search && !results.hidden) stops[1]?.click();
});
for (const type of ['click', 'focusin']) {
  addEventListener(type, ({ target }) => {
    if (!finder.contains(target) || (type === 'click' && target.closest('a'))) results.hidden = true;
  });
}
`;
