/** Runs in the head, so that a saved choice applies before the first paint. Storage may be forbidden on file://. */
export const THEME_SCRIPT = `
const root = document.documentElement;
root.classList.add('scripted');
try { root.style.colorScheme = localStorage.getItem('conformance-theme') ?? ''; } catch {}
addEventListener('click', (event) => {
  if (!event.target.closest('#kitTheme')) return;
  const dark = root.style.colorScheme ? root.style.colorScheme === 'dark' : matchMedia('(prefers-color-scheme: dark)').matches;
  root.style.colorScheme = dark ? 'light' : 'dark';
  try { localStorage.setItem('conformance-theme', root.style.colorScheme); } catch {}
});
addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.ctrlKey || event.metaKey || event.target.matches('input')) return;
  event.preventDefault();
  document.getElementById('kitSearch')?.focus();
});
`;

/** What the HTML report and the spec site share. */
export const THEME_STYLE = `
:root {
  color-scheme: light dark;
  --page: light-dark(#f8f9fb, #0f1217); --card: light-dark(#fff, #171b22); --well: light-dark(#f1f3f7, #1f242d);
  --ink: light-dark(#1a202b, #e3e7ee); --soft: light-dark(#5a6475, #9aa4b5); --line: light-dark(#dde1e9, #2d3440);
  --accent: light-dark(#2f55d4, #8fabff); --green: light-dark(#14733c, #5fcf8b); --red: light-dark(#c02535, #ff8791);
  --amber: light-dark(#8f5a00, #eab654); --teal: light-dark(#0b6f80, #5cc8da); --violet: light-dark(#7440c0, #c2a2f8);
  --mono: ui-monospace, "SF Mono", "Cascadia Mono", Menlo, Consolas, "DejaVu Sans Mono", monospace;
  --width: 68rem;
  font: 16px/1.55 system-ui, -apple-system, "Segoe UI", Roboto, "Helvetica Neue", Arial, sans-serif;
  scroll-padding-top: 7.5rem; -webkit-text-size-adjust: 100%;
}
* { box-sizing: border-box; }
[hidden], :root:not(.scripted) :is(button, .needs-script) { display: none !important; }
body { margin: 0; background: var(--page); color: var(--ink); overflow-wrap: break-word; }
h1, h2, h3, h4 { line-height: 1.25; letter-spacing: -.01em; }
a { color: var(--accent); text-decoration: none; }
a:hover, p a { text-decoration: underline; text-underline-offset: .18em; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: 2px; }
code, pre { font-family: var(--mono); font-size: .84em; font-variant-ligatures: none; }
pre { margin: 0; padding: .7rem .85rem; background: var(--well); border-radius: 8px; overflow: auto; line-height: 1.5; }
pre code { font-size: 1em; }
:where(p, td, .says) > code { background: var(--well); padding: .1em .3em; border-radius: 4px; }
small, .soft { color: var(--soft); }
summary { cursor: pointer; }
button, input { font: inherit; color: inherit; }
button { cursor: pointer; background: var(--card); border: 1px solid var(--line); border-radius: 8px; }
button:hover { border-color: var(--soft); }
input[type=search] { width: 100%; padding: .35rem .7rem; background: var(--card); border: 1px solid var(--line); border-radius: 8px; }
.unseen, .skip-link:not(:focus) { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%); }
.skip-link:focus { position: fixed; z-index: 9; top: .5rem; left: .5rem; padding: .4rem .8rem; background: var(--card); }

.bar { background: var(--card); border-bottom: 1px solid var(--line); }
.bar > div { display: flex; align-items: center; gap: .75rem; max-width: var(--width); height: 3.4rem; margin: auto; padding: 0 1.25rem; }
.brand { display: flex; align-items: center; gap: .55rem; margin-right: auto; font-weight: 650; color: inherit; white-space: nowrap; }
.brand svg { width: 24px; flex: none; fill: var(--accent); }
.brand path { fill: none; stroke: var(--card); stroke-width: 1.5; stroke-linecap: round; stroke-linejoin: round; }
#kitTheme { display: grid; place-items: center; flex: none; width: 2.3rem; height: 2.3rem; padding: 0; }
#kitTheme svg { width: 18px; fill: currentColor; }
#kitTheme circle { fill: none; stroke: currentColor; stroke-width: 1.5; }

.card, .scroll { background: var(--card); border: 1px solid var(--line); border-radius: 10px; }
.scroll { position: relative; overflow: auto; margin: 1rem 0; }
table { width: 100%; border-collapse: separate; border-spacing: 0; font-size: .9rem; }
th, td { padding: .5rem .8rem; text-align: left; vertical-align: top; }
thead th { font-size: .78rem; font-weight: 600; color: var(--soft); white-space: nowrap; }
tbody :is(td, th) { border-top: 1px solid var(--line); }
.meta { display: flex; flex-wrap: wrap; gap: .6rem 2.2rem; margin: 1.1rem 0 0; }
.meta > div { min-width: 0; }
.meta dt { font-size: .76rem; color: var(--soft); }
.meta dd { margin: 0; font-size: .95rem; font-weight: 550; }
.level { --tone: var(--accent); padding: .12em .5em; border-radius: 4px; font-size: .66rem; font-weight: 700; letter-spacing: .05em;
  color: var(--tone); background: color-mix(in srgb, var(--tone) 12%, transparent); white-space: nowrap; vertical-align: .1em; }
.level.should { --tone: var(--teal); }

.sequence { margin: .8rem 0 0; }
.actors { display: flex; justify-content: space-between; }
.actors b { width: 4rem; padding: .15rem 0; text-align: center; font-size: .76rem; border: 1px solid var(--line); border-radius: 6px; background: var(--well); }
.sequence ol { list-style: none; margin: 0 calc(2rem - 1px); padding: .1rem 0 1rem; border: solid var(--line); border-width: 0 2px; }
.sequence li { --tone: var(--accent); position: relative; margin-top: .65rem; padding: 0 1rem .25rem; border-bottom: 1.5px solid var(--tone); font-size: .92rem; }
.sequence li small { display: block; font-size: .72rem; }
.sequence li > div { display: inline-block; max-width: 100%; text-align: left; overflow-wrap: anywhere; vertical-align: top; }
.sequence code { white-space: pre-wrap; }
.sequence li::after { content: ""; position: absolute; bottom: -5.5px; right: -1px; border: 5px solid transparent; border-right: 0; border-left: 9px solid var(--tone); }
.sequence .from-server { --tone: var(--teal); text-align: right; }
.sequence .from-server::after { right: auto; left: -1px; transform: scaleX(-1); }
.sequence .signal { --tone: var(--soft); border-bottom-style: dashed; color: var(--soft); font-size: .82rem; }
.sequence .aside { border: 0; padding-bottom: 0; text-align: center; }
.sequence .aside::after { content: none; }
.sequence .aside > div { padding: .15rem .7rem; border-radius: 6px; background: var(--well); color: var(--soft); font-size: .82rem; }

@media (max-width: 44rem) {
  .bar > div { padding: 0 .9rem; }
  .sequence ol { margin: 0 .3rem; }
  .sequence li { padding-inline: .6rem; }
}
@media print { .bar, button, .needs-script { display: none !important; } }
`;
