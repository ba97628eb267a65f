export const SITE_STYLE = `
:root { --width: 74rem; scroll-padding-top: 0; }
/* Padding on the root would count the search box as out of view, and each key would scroll the page towards it. */
main, main * { scroll-margin-top: 4.5rem; }
body { background: var(--card); }
.bar { position: sticky; top: 0; z-index: 5; }
.finder { position: relative; flex: 0 1 20rem; min-width: 0; font-size: .9rem; }
.finder input { background: var(--page); }
#kitResults { position: absolute; top: calc(100% + .5rem); right: 0; width: 34rem; max-height: 75vh; padding: .3rem; overflow: auto; box-shadow: 0 12px 32px #0003; }
#kitResults a { display: flex; flex-wrap: wrap; justify-content: space-between; align-items: baseline; gap: 0 1rem; padding: .5rem .7rem; border-radius: 6px; color: inherit; text-decoration: none; outline-offset: -2px; overflow-wrap: anywhere; }
#kitResults a:is(:hover, :focus) { background: var(--well); }
#kitResults span { flex-basis: 100%; color: var(--soft); font-size: .84rem; }
#kitResults p { margin: .6rem; color: var(--soft); }
#kitResults button { margin-left: .6rem; padding: .1rem .6rem; }

.columns, .wide { max-width: var(--width); margin: auto; padding: 0 1.25rem; }
.columns { display: grid; grid-template-columns: 14.5rem minmax(0, 52rem); gap: 3rem; }
.contents { position: sticky; top: 3.45rem; align-self: start; max-height: calc(100vh - 3.45rem); padding: 2.2rem .2rem 2rem; overflow: auto; font-size: .87rem; }
.contents :is(summary, b) { font-size: .74rem; font-weight: 650; letter-spacing: .05em; text-transform: uppercase; color: var(--soft); }
.contents :is(ol, ul) { margin: .5rem 0 1.4rem; padding: 0; list-style: none; border-left: 1px solid var(--line); }
.contents a { display: block; margin-left: -1px; padding: .17rem .8rem; border-left: 2px solid transparent; color: var(--ink); }
.contents .depth-3 a { padding-left: 1.6rem; color: var(--soft); }
.contents li a:is(.current, [aria-current]) { border-color: var(--accent); color: var(--accent); }

main { padding: 2rem 0 5rem; }
main h1 { margin: 0 0 .8rem; font-size: 2.1rem; letter-spacing: -.02em; }
main h2 { margin: 2.8rem 0 .8rem; padding-bottom: .4rem; border-bottom: 1px solid var(--line); font-size: 1.4rem; }
main h3 { margin: 2rem 0 .5rem; font-size: 1.08rem; }
main h3 small { margin-left: .4rem; font-size: .8rem; font-weight: 400; letter-spacing: 0; }
main p { margin: .8rem 0; }
main pre { margin: .8rem 0; }
main img { max-width: 100%; }
main blockquote { margin: 1rem 0; padding: 0 1rem; border-left: 3px solid var(--line); color: var(--soft); }
main li > code { background: var(--well); padding: .1em .3em; border-radius: 4px; }
main a:not([href]) { color: inherit; text-decoration: none; }
main td > code { padding: 0; background: none; }
main td code { font-size: .82rem; }
main small code { font-size: .95em; }
main thead { background: var(--page); }
main figure { margin: 1rem 0; }
.lead { max-width: 46rem; font-size: 1.08rem; color: var(--soft); }
.id { display: inline-block; margin-right: .4em; white-space: nowrap; }
.glance { margin: 1.3rem 0; padding: .8rem 1.1rem; background: var(--page); }
.glance .meta { margin: 0; }
.example { position: relative; }
.example figcaption { padding: .4rem .85rem 0; border-radius: 8px 8px 0 0; background: var(--well); font: .72rem/1.5 var(--mono); }
.example pre { margin: 0; padding-top: .25rem; border-radius: 0 0 8px 8px; }

main ul:has(> .rule) { padding: 0; }
.rule { --tone: var(--accent); margin: .55rem 0; padding: .6rem .95rem; list-style: none; border: 1px solid var(--line); border-left: 3px solid var(--tone); border-radius: 4px 8px 8px 4px; }
.rule.should { --tone: var(--teal); }
.rule header a { margin-right: .3rem; color: inherit; font-weight: 650; }
.rule > p { margin: .15rem 0; }
.rule em { color: var(--soft); }
.rule footer { margin-top: .3rem; color: var(--soft); font-size: .82rem; }
.rule footer code { font-size: .92em; }
.rule:target, tr:target { background: color-mix(in srgb, var(--accent) 9%, transparent); }

.frame figcaption { margin-bottom: .4rem; color: var(--soft); font-size: .8rem; font-weight: 600; }
.boxes { display: flex; flex-wrap: wrap; gap: .6rem 3px; margin: 0; padding: 0; list-style: none; }
.boxes li { --tone: var(--accent); flex: 1 1 7rem; min-width: 0; text-align: center; }
.boxes .varies { --tone: var(--teal); flex-grow: 6; }
.boxes .once { --tone: var(--violet); margin-right: .7rem; }
.boxes li div { padding: .5rem .3rem; border: 1px solid color-mix(in srgb, var(--tone) 55%, transparent); border-radius: 6px; background: color-mix(in srgb, var(--tone) 10%, transparent); }
.boxes .once div { border-style: dashed; }
.boxes b { display: block; color: var(--tone); font: 600 .84rem/1.5 var(--mono); }
.boxes span { font-size: .78rem; }
.boxes small { display: block; padding: .3rem .4rem 0; font-size: .76rem; line-height: 1.35; }

:is(.bits, .words) :is(.value, .fixed, .computed) { --tone: var(--accent); border: 1px solid color-mix(in srgb, var(--tone) 55%, transparent); background: color-mix(in srgb, var(--tone) 10%, transparent); text-align: center; }
:is(.bits, .words) .fixed.fixed { --tone: var(--soft); }
:is(.bits, .words) .computed.computed { --tone: var(--violet); }
.bits { table-layout: fixed; min-width: 42rem; font-size: .82rem; }
.bits :is(th, td) { padding: .25rem .5rem; vertical-align: middle; }
.bits thead th:first-child { width: 4.2rem; }
.bits .bit { width: 3rem; text-align: center; }
.bits td[colspan] { padding-inline: .1rem; font: 600 .74rem/1.3 var(--mono); overflow-wrap: anywhere; }
.bits .upright { writing-mode: vertical-rl; white-space: nowrap; }
.bits tbody th { color: var(--soft); font-weight: 400; text-transform: none; letter-spacing: 0; }
.bits .caption th { font-style: italic; }
.bits i { display: inline-block; width: .7rem; height: 1.1em; border-left: 2px solid var(--line); vertical-align: text-bottom; }
.words, .words ol { display: flex; flex-wrap: wrap; align-items: stretch; gap: 3px; margin: 0; padding: 0; list-style: none; font-size: .76rem; }
.words li { display: flex; flex-direction: column; justify-content: center; min-width: 0; padding: .25rem .45rem; border-radius: 6px; overflow-wrap: anywhere; }
.words b { color: var(--tone); font: 600 .84rem/1.5 var(--mono); }
.words .group { border: 1px dashed var(--soft); }

.abreast { display: flex; flex-wrap: wrap; align-items: flex-start; gap: 1rem; margin: 1rem 0; }
.abreast > .scroll { flex: 1 1 23rem; min-width: 0; margin: 0; }
.abreast > .machine { flex: 1 1 var(--natural); background: var(--page); }
.abreast td > code { white-space: nowrap; }
.machine svg { display: block; width: 100%; margin: auto; font: 12px var(--mono); text-anchor: middle; }
.machine text { color: var(--ink); fill: currentColor; dominant-baseline: central; }
.machine :is(circle, marker) { fill: var(--soft); }
.machine .arrow { fill: none; stroke: var(--soft); stroke-width: 1.4; }
.machine .label rect { fill: var(--page); }
.machine .box { text-decoration: none; }
.machine .box rect { fill: color-mix(in srgb, var(--accent) 10%, var(--card)); stroke: var(--accent); }
.machine .box:hover rect { stroke-width: 2; }
.machine .box text { color: var(--soft); }
.machine .box text:first-of-type { color: var(--accent); font-size: 14px; font-weight: 700; }
.state { margin: .6rem 0; padding: .7rem 1.1rem; }
.state h3, .state p { margin: 0 0 .2rem; }
.state .meta { margin-top: .4rem; }
.state .meta dd { font-weight: 400; }

.message h3 code { font-size: .95rem; }
:is(.message, .transcript, .state):target h3 { color: var(--accent); }
.members td:nth-child(-n+2) { width: 26%; }
.more { margin: .25rem 0; }
.more summary { color: var(--soft); font-size: .82rem; }
.more pre { margin: .4rem 0 .7rem; }
.transcript { margin: 1rem 0; padding: .9rem 1.1rem .8rem; }
.transcript h3 { margin: 0 0 .15rem; font-size: 1rem; }
.either.either > p { margin: .5rem 0 0; color: var(--soft); font-size: .8rem; }
.either label { white-space: nowrap; cursor: pointer; }
.either input { margin: 0 .15rem 0 .3rem; vertical-align: -.15em; }
.either:not(:has(:checked)) :is(.bytes, li:has(.opening)) { display: none; }
.sequence li > div:has(.bytes) { text-align: inherit; }
.bytes pre { width: fit-content; max-width: 100%; margin: .25rem 0 .2rem; padding: .4rem .6rem; font-size: .76rem; text-align: left; }
.bytes pre code { white-space: pre; }
.from-server .bytes pre { margin-left: auto; }
.cites { font-size: .8rem; }
.wire .sequence { margin: .5rem 0; }
.check { padding: .4rem .9rem; }
.check + .check { border-top: 1px solid var(--line); }
.check summary { overflow-wrap: anywhere; }
.check .cited { margin-left: .6rem; font: .72rem var(--mono); }
.check[open] .cited { display: none; }
.check:target > summary { color: var(--accent); font-weight: 650; }
.check > p { margin: .4rem 0; font-size: .88rem; }
.check .id code { padding: 0; }
.matcher { color: var(--violet); font-style: italic; }
.comparison td { padding-block: .75rem; }
.comparison td:first-child { width: 29%; }
main td br + small { display: inline-block; line-height: 1.4; font-size: .8rem; }
.comparison b { font-size: 1.02rem; }

.hljs-attr, .hljs-name, .hljs-title, .hljs-attribute { color: var(--accent); }
.hljs-string, .hljs-regexp, .hljs-addition { color: var(--green); }
.hljs-number, .hljs-symbol, .hljs-built_in, .hljs-type { color: var(--amber); }
.hljs-keyword, .hljs-literal, .hljs-meta { color: var(--violet); }
.hljs-comment, .hljs-punctuation, .hljs-tag { color: var(--soft); }

@media (max-width: 56rem) {
  .columns { display: block; }
  .columns, .wide { padding: 0 .9rem; }
  .contents { position: static; max-height: none; margin-top: .9rem; padding: .5rem .8rem; border: 1px solid var(--line); border-radius: 8px; }
  .contents a { padding-block: .35rem; }
  main { padding-top: 1.3rem; }
  main h1 { font-size: 1.7rem; }
  #kitResults { position: fixed; inset: 3.6rem .5rem auto; width: auto; }
  .transcript { padding-inline: .7rem; }
  .comparison thead { display: none; }
  .comparison :is(table, tbody) { display: block; }
  .comparison tr { display: grid; grid-template-columns: 1fr 1fr; gap: .4rem .8rem; padding: .9rem; }
  .comparison tr + tr { border-top: 1px solid var(--line); }
  .comparison td { padding: 0; border: 0; }
  .comparison td:first-child { grid-column: 1 / -1; width: auto; }
  .comparison [data-label]::before { content: attr(data-label); display: block; color: var(--soft); font-size: .74rem; }
}
@media print { .contents { display: none; } .columns { display: block; } }
`;
