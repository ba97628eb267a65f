/** Search, and the contents that follow the reader. The site reads well without it. */
export const SITE_SCRIPT = `
const finder = document.querySelector('.finder');
const search = document.getElementById('kitSearch');
const results = document.getElementById('kitResults');
const MOST_RESULTS = 30;

function element(tag, text) {
  return Object.assign(document.createElement(tag), { textContent: text });
}

function find(words) {
  const hits = [];
  for (const page of searchIndex) {
    for (const entry of page.entries) {
      const title = entry.title.toLowerCase();
      const all = [title, entry.text, page.title].join(' ').toLowerCase();
      if (!words.every((word) => all.includes(word))) continue;
      const score = (title === words.join(' ') ? 8 : 0) + (words.every((word) => title.includes(word)) ? 2 : 0) +
        (page.id === finder.dataset.page ? 4 : page.id === 'common' ? 0.5 : 0) + ({ requirement: 1, check: -3 }[entry.kind] ?? 0);
      hits.push({ page, entry, score });
    }
  }
  // A common rule stands on many pages, and is listed once.
  const seen = new Set();
  return hits.sort((a, b) => b.score - a.score).filter(({ entry }) => {
    const key = entry.title + entry.text;
    return !seen.has(key) && seen.add(key);
  });
}

function resultLink({ page, entry }, word) {
  const start = Math.max(0, entry.text.toLowerCase().indexOf(word) - 50);
  const excerpt = (start > 0 ? '…' : '') + entry.text.slice(start, start + 150) + (entry.text.length > start + 150 ? '…' : '');
  const link = document.createElement('a');
  link.href = finder.dataset.up + page.path + '#' + entry.id;
  link.append(element('b', entry.title), element('small', page.title + ' · ' + entry.kind), element('span', excerpt));
  return link;
}

function showResults() {
  const words = search.value.toLowerCase().split(' ').filter(Boolean);
  results.hidden = words.length === 0;
  if (results.hidden) return;
  const links = find(words).slice(0, MOST_RESULTS).map((hit) => resultLink(hit, words[0]));
  results.replaceChildren(...(links.length > 0 ? links : [element('p', 'Nothing found.')]));
}

search.addEventListener('input', showResults);
search.addEventListener('focus', showResults);
finder.addEventListener('keydown', (event) => {
  const stops = [search, ...results.querySelectorAll('a')];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step) {
    event.preventDefault();
    stops[stops.indexOf(event.target) + step]?.focus();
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

const contents = document.querySelector('.contents details');
if (contents) {
  const narrow = matchMedia('(max-width: 56rem)');
  const fold = () => { contents.open = !narrow.matches; };
  narrow.addEventListener('change', fold);
  fold();
  const links = [...contents.querySelectorAll('ol a')];
  const follow = () => {
    const top = (link) => document.getElementById(link.getAttribute('href').slice(1)).getBoundingClientRect().top;
    const current = links.findLast((link) => top(link) < 120);
    for (const link of links) link.classList.toggle('current', link === current);
  };
  addEventListener('scroll', follow, { passive: true });
  follow();
}
`;
