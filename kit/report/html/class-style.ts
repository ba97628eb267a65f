/** For a report of several targets. Names wrap and are never cut, because those of a class often differ only at the end. */
export const CLASS_STYLE = `
.targets .group { display: grid; grid-template-columns: 12.5rem minmax(0, 1fr); gap: .4rem 1rem; align-items: baseline; padding: .7rem 1rem; }
.targets .group:not([hidden]) ~ .group { border-top: 1px solid var(--line); }
.targets h3 { margin: 0; font-size: .9rem; font-weight: 500; }
.targets h3 .stamp { margin-right: .3rem; }
:is(.targets, .ranking) ul { display: flex; flex-wrap: wrap; gap: .35rem; margin: 0; padding: 0; list-style: none; font-size: .86rem; }
:is(.targets, .ranking) li a { display: block; padding: .1rem .55rem; border: 1px solid var(--line); border-radius: 6px; color: inherit; overflow-wrap: anywhere; }
.targets li b { color: var(--tone); white-space: nowrap; }
.ranking .requirement > summary { grid-template-columns: 5.2rem 16rem 1fr .6rem; }
.ranking summary > b { color: var(--tone); }
.ranking ul { padding: 0 1rem .8rem; }

.run { margin-top: .5rem; }
.run > summary { display: grid; grid-template-columns: 6.6rem minmax(0, 1fr) minmax(0, 1fr) 8rem .6rem; gap: .2rem .8rem; align-items: center; padding: .6rem 1rem; list-style: none; font-size: .92rem; overflow-wrap: anywhere; }
.run > summary .stamp { justify-self: start; }
.run > div { padding: 0 1rem 1rem; border-top: 1px solid var(--line); }
.whose { padding: .05rem .5rem; border-radius: 6px; background: var(--well); }

.matrix table { table-layout: fixed; min-width: 50rem; }
.matrix thead th { background: var(--card); vertical-align: bottom; white-space: normal; }
.matrix thead th:first-child { width: 19rem; border-top-left-radius: 10px; }
.matrix thead th:last-child { border-top-right-radius: 10px; }
.matrix tbody th { font-weight: 400; }
.matrix :is(th, td) { padding: .3rem .8rem; overflow-wrap: anywhere; }
.matrix tbody :is(th, td) { vertical-align: middle; }
.matrix tr > :where(:nth-child(n+2)) { padding-inline: .15rem; text-align: center; }
.matrix tr > .tally { width: 5.5rem; text-align: left; white-space: nowrap; color: var(--soft); font-size: .8rem; }
.matrix tbody tr:hover > * { background: var(--well); }
.matrix th a { color: var(--tone); font-weight: 600; }
.matrix .mark { border-radius: 4px; }
.crowded thead th:first-child { width: 15rem; }
.crowded tr > :nth-child(n+2) { padding: .2rem 0; }
.crowded .tally div { overflow: hidden; text-overflow: ellipsis; }
.crowded thead th > span { display: inline-block; padding: .4rem 0; writing-mode: vertical-rl; rotate: 180deg; color: var(--ink); vertical-align: bottom; white-space: nowrap; }
.crowded thead .level { margin: .2rem 0 0; padding: .5em .12em; }
.crowded thead .level.must { display: none; }
.crowded tbody th { padding-block: .2rem; font-size: .82rem; }
.crowded .total > * { font-size: .78rem; font-weight: 600; }

@media screen and (min-width: 54rem) {
  .matrix { overflow: visible; }
  .matrix thead th { position: sticky; top: 0; z-index: 2; }
  .scripted .matrix thead th { top: 3.5rem; }
}
@media screen and (max-width: 44rem) {
  .targets .group { grid-template-columns: minmax(0, 1fr); }
  .ranking .requirement > summary { grid-template-columns: 4.6rem 1fr .6rem; }
  .run > summary { grid-template-columns: auto minmax(0, 1fr) .6rem; }
  .run > summary .soft { grid-area: 2 / 1 / 3 / 3; }
  .run > summary .share { display: none; }
  .run > div { padding-inline: .5rem; }
  .crowded tr > :first-child { position: sticky; left: 0; z-index: 1; background: var(--card); }
  .crowded thead th:first-child { width: 8rem; }
}
@media print { .matrix table { min-width: 0; } }
`;
