/** The filters, the copy buttons, and links into folded parts. The report reads well without it. */
export const REPORT_SCRIPT = `
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const search = document.getElementById('kitSearch');
const buttons = all('.filters button');
const rows = all('[data-status]');
const texts = new Map();
let wanted = '';

function textOf(row) {
  if (!texts.has(row)) texts.set(row, (row.textContent + ' ' + (row.closest('[data-name]')?.dataset.name ?? '')).toLowerCase());
  return texts.get(row);
}

function filter() {
  const words = search.value.toLowerCase().split(' ').filter(Boolean);
  const active = wanted !== '' || words.length > 0;
  for (const button of buttons) button.setAttribute('aria-pressed', button.value === wanted);
  for (const row of rows) {
    const fits = wanted === '' || row.dataset.status.split(' ').includes(wanted);
    row.hidden = !fits || !words.every((word) => textOf(row).includes(word));
  }
  for (const group of all('.group')) group.hidden = active && !group.querySelector('[data-status]:not([hidden])');
  document.getElementById('nothing').hidden = !active || rows.some((row) => !row.hidden);
}

function show(hash) {
  const target = document.getElementById(hash.slice(1));
  if (!target) return;
  if (target.closest('[hidden]')) {
    wanted = search.value = '';
    filter();
  }
  for (let part = target.closest('details'); part; part = part.parentElement.closest('details')) part.open = true;
  target.scrollIntoView();
}

async function copy(button) {
  const command = button.parentElement.querySelector('pre');
  getSelection().selectAllChildren(command);
  try { await navigator.clipboard.writeText(command.textContent); } catch { return; }
  button.textContent = 'Copied';
  setTimeout(() => { button.textContent = 'Copy'; }, 1500);
}

search?.addEventListener('input', filter);
addEventListener('click', ({ target }) => {
  const button = target.closest('.filters button');
  if (button) {
    wanted = button.value;
    filter();
  }
  if (target.matches('.copy')) copy(target);
  const link = target.closest('a[href^="#"]');
  if (link) show(link.hash);
});
addEventListener('hashchange', () => show(location.hash));
show(location.hash);
`;
