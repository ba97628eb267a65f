/** The filters, the copy buttons, and links into folded parts. The report reads well without it. */
export const REPORT_SCRIPT = `
const all = (selector) => [...document.querySelectorAll(selector)];
const search = document.getElementById('kitSearch');
const buttons = all('.filters button');
const cards = all('.run');
const folds = all('details');
const scrollers = all('.scroll');
const texts = new Map();
let wanted = '';
let anchor = '';

const has = (text, words) => words.every((word) => text.includes(word));
const fold = (text) => text.normalize('NFC').toLowerCase();

function filterRequirements(words) {
  for (const row of all('[data-status]')) {
    if (!texts.has(row)) texts.set(row, fold(row.textContent));
    row.hidden = (wanted !== '' && row.dataset.status !== wanted) || !has(texts.get(row), words);
  }
}

// A name may happen to be part of a requirement's id, so names go first.
function filterTargets(words) {
  const byName = cards.filter(({ dataset }) => has(fold(dataset.name), words));
  const found = byName.length > 0 ? byName : cards.filter(({ dataset }) => has(fold(dataset.name + ' ' + dataset.broken), words));
  const shown = new Set(found.filter(({ dataset }) => wanted === '' || dataset.verdict === wanted).map(({ dataset }) => dataset.of));
  for (const part of all('[data-of]')) part.hidden = !part.dataset.of.split(' ').some((run) => shown.has(run));
}

function filter() {
  if (!search) return;
  const words = fold(search.value).split(/\\s+/).filter(Boolean);
  const active = wanted !== '' || words.length > 0;
  const shown = (cards.length > 0 ? '[data-of]' : '[data-status]') + ':not([hidden])';
  (cards.length > 0 ? filterTargets : filterRequirements)(words);
  for (const button of buttons) button.setAttribute('aria-pressed', button.value === wanted);
  for (const group of all('.group:not(.run *)')) group.hidden = active && !group.querySelector(shown);
  document.getElementById('nothing').hidden = !active || document.querySelector(shown) !== null;
}

// The address holds the filter. The entry of the history also holds what is unfolded, and how far the page is scrolled.
function remember(how = 'replaceState') {
  const query = new URLSearchParams(Object.entries({ find: search?.value, show: wanted }).filter(([, value]) => value)).toString();
  const open = folds.flatMap((part, at) => (part.open ? [at] : []));
  const hash = anchor + (query && '?' + query);
  const state = { open, top: scrollY, lefts: scrollers.map(({ scrollLeft }) => scrollLeft) };
  try { history[how](state, '', location.href.split('#')[0] + (hash && '#' + hash)); } catch {}
}

function point() {
  const target = document.getElementById(anchor);
  for (const part of all('.pointed')) part.classList.remove('pointed');
  target?.classList.add('pointed');
  return target;
}

function reveal() {
  const target = point();
  if (!target) return;
  if (target.closest('[hidden]')) {
    wanted = search.value = '';
    filter();
  }
  for (let part = target.closest('details'); part; part = part.parentElement.closest('details')) part.open = true;
  target.scrollIntoView();
  target.tabIndex = -1;
  target.focus({ preventScroll: true });
}

function restore() {
  const [id, query] = location.hash.slice(1).split('?');
  const given = new URLSearchParams(query);
  anchor = id;
  wanted = buttons.find(({ value }) => value === given.get('show'))?.value ?? '';
  if (search) search.value = given.get('find') ?? '';
  filter();
  const { open, top, lefts } = history.state ?? {};
  if (!open) return reveal();
  point();
  const unfolded = new Set(open);
  folds.forEach((part, at) => { part.open = unfolded.has(at); });
  scrollers.forEach((part, at) => { part.scrollLeft = lefts[at]; });
  scrollTo(0, top);
}

async function copy(button) {
  const command = button.parentElement.querySelector('pre');
  getSelection().selectAllChildren(command);
  try { await navigator.clipboard.writeText(command.textContent); } catch { return; }
  button.textContent = 'Copied';
  setTimeout(() => { button.textContent = 'Copy'; }, 1500);
}

function refilter() {
  anchor = '';
  filter();
  remember();
}

search?.addEventListener('input', refilter);
search?.addEventListener('focus', () => search.select());
addEventListener('click', (event) => {
  const { target, ctrlKey, metaKey, shiftKey } = event;
  const button = target.closest('.filters button');
  if (button) {
    wanted = button.value;
    refilter();
  }
  if (target.matches('.copy')) copy(target);
  const link = target.closest('a[href^="#"]');
  if (!link || ctrlKey || metaKey || shiftKey) return;
  event.preventDefault();
  remember();
  remember('pushState');
  anchor = link.hash.slice(1);
  reveal();
  remember();
});
addEventListener('beforeunload', () => remember());
addEventListener('popstate', restore);
history.scrollRestoration = 'manual';
restore();
`;
