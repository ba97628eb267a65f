import { CLASS_STYLE } from './class-style.js';

export const REPORT_STYLE = `
main { max-width: var(--width); margin: auto; padding: 1.5rem 1.25rem 4rem; }
h2 { margin: 2rem 0 .7rem; font-size: 1.15rem; }
h3 { margin: 1.5rem 0 .55rem; font-size: .98rem; }
.pass { --tone: var(--green); } .fail { --tone: var(--red); } .warn { --tone: var(--amber); }
.known { --tone: var(--teal); } .skip { --tone: var(--soft); } .not-run, .error { --tone: var(--violet); }

.verdict { padding: 1.3rem 1.5rem; background: linear-gradient(color-mix(in srgb, var(--tone) 8%, var(--card)), var(--card) 7rem); }
.verdict h1 { margin: 0; font-size: 1.5rem; font-weight: 650; overflow-wrap: anywhere; }
.stamp { display: inline-block; padding: .2em .65em; border-radius: 6px; background: var(--tone); color: var(--card); font-size: .72rem; font-weight: 750; letter-spacing: .05em; white-space: nowrap; }
h1 .stamp { margin-right: .4rem; font-size: 1rem; vertical-align: .17em; }
.share { display: flex; gap: 2px; height: 8px; min-width: 6rem; border-radius: 4px; overflow: hidden; }
.share i { min-width: 4px; background: var(--tone); }
.share .warn { --tone: #e9a825; }
.share .pass { --tone: light-dark(#2ea05a, #4cb877); }
.share .skip { opacity: .4; }
.verdict > .share { margin-top: 1.1rem; }
.remarks { margin: 1rem 0 0; padding: 0; list-style: none; font-size: .9rem; }
.remarks li { margin-top: .3rem; }
.message-text { margin-top: 1rem; white-space: pre-wrap; overflow-wrap: anywhere; }
.to-fix { margin: 1rem 0 -.4rem; padding-top: .55rem; border-top: 1px solid var(--line); }
.to-fix > b { font-size: .82rem; }
.to-fix ol { margin: 0; padding: 0; list-style: none; }
.to-fix small { white-space: nowrap; }
.to-fix a { display: flex; align-items: center; gap: .7rem; margin-inline: -.5rem; padding: .3rem .5rem; border-radius: 6px; color: inherit; font-size: .92rem; }
.to-fix a:hover { background: var(--well); text-decoration: none; }
.to-fix a > code { min-width: 0; color: var(--tone); font-weight: 650; }
.to-fix .says { flex: 1; overflow: hidden; text-overflow: ellipsis; white-space: nowrap; }
.mark { display: inline-grid; place-items: center; flex: none; width: 1.3rem; height: 1.3rem; border-radius: 50%; font-size: .72rem; font-weight: 700; line-height: 1;
  color: var(--tone); background: color-mix(in srgb, var(--tone) 14%, transparent); }
.mark:is(.fail, .warn) { color: var(--card); background: var(--tone); }

.filters { position: sticky; top: 0; z-index: 4; display: flex; flex-wrap: wrap; align-items: center; gap: .4rem; margin-top: .6rem; padding: .7rem 0; background: var(--page); font-size: .88rem; }
.filters input { flex: 1 1 12rem; width: auto; margin-right: .3rem; }
.filters button { padding: .35rem .7rem; }
.filters button b { margin-left: .2rem; color: var(--tone, var(--soft)); }
.filters [aria-pressed=true] { border-color: var(--accent); background: color-mix(in srgb, var(--accent) 10%, var(--card)); }
#nothing + .group > h2 { margin-top: .7rem; }
#nothing { padding: 2rem; text-align: center; }

.requirement:not([hidden]) ~ .requirement { border-top: 1px solid var(--line); }
.requirement > summary { display: grid; grid-template-columns: 1.3rem 17rem 1fr .6rem; gap: .1rem .7rem; align-items: baseline; padding: .6rem 1rem; list-style: none; font-size: .92rem; }
.requirement > summary > * { min-width: 0; }
:is(.requirement, .run) > summary::-webkit-details-marker { display: none; }
:is(.requirement, .run) > summary::after { content: ""; flex: none; width: .42rem; height: .42rem; border: solid var(--soft); border-width: 0 1.5px 1.5px 0; transform: rotate(-45deg); }
:is(.requirement, .run)[open] > summary::after { transform: translateY(-2px) rotate(45deg); }
.name code { font-weight: 650; }
.name .level, .matrix .level { margin-left: .2rem; }
.requirement.pointed > summary, .finding.pointed { box-shadow: inset 3px 0 var(--accent); }
.checks { padding: 0 1rem .9rem 3rem; font-size: .9rem; }
.check { display: flex; flex-wrap: wrap; align-items: baseline; gap: 0 .6rem; padding: .15rem 0; overflow-wrap: anywhere; }
.check > b { min-width: 3.6rem; color: var(--tone); font-size: .8rem; font-weight: 650; }
.pointed:focus { outline: none; }
.finding { margin: 0 0 .8rem; padding: .8rem 1rem .9rem; border-color: color-mix(in srgb, var(--tone) 35%, var(--line)); font-size: .9rem; }
.finding > header { display: flex; flex-wrap: wrap; align-items: baseline; gap: .1rem .7rem; margin-bottom: .3rem; overflow-wrap: anywhere; }
.finding > header .says { flex-basis: 100%; }
.facts { display: grid; grid-template-columns: 1fr 1fr; gap: .55rem .7rem; margin: .4rem 0 0; }
.facts > div { position: relative; display: flex; flex-direction: column; grid-column: 1 / -1; min-width: 0; }
.facts > :is(.expected, .actual) { grid-column: auto; }
.facts dt { margin-bottom: .15rem; font-size: .76rem; font-weight: 600; color: var(--soft); text-transform: capitalize; }
.facts dd { flex: 1; margin: 0; }
.facts pre { height: 100%; max-height: 22rem; padding: .5rem .75rem; white-space: pre-wrap; overflow-wrap: anywhere; font-size: .8rem; }
.expected pre { background: color-mix(in srgb, var(--green) 9%, var(--card)); }
.actual pre { background: color-mix(in srgb, var(--red) 9%, var(--card)); }
.reproduce pre { padding-right: 4.6rem; }
.copy { position: absolute; right: .35rem; top: 1.65rem; padding: .1rem .55rem; font-size: .76rem; border-radius: 6px; }
.conversation { margin-top: .7rem; }
.conversation > summary { font-size: .8rem; font-weight: 600; color: var(--soft); }
.bytes > summary { list-style: none; }
.bytes > summary::-webkit-details-marker { display: none; }
.bytes > summary span { margin-left: .4rem; color: var(--accent); font-size: .74rem; white-space: nowrap; }
.bytes pre { margin: .3rem 0; font-size: .76rem; overflow-wrap: normal; }

.answers td { vertical-align: top; overflow-wrap: anywhere; }
.answers td code, .timeline code { padding: 0; background: none; font-size: .8rem; }
.answers tr:last-child td:nth-last-child(2) { background: color-mix(in srgb, var(--green) 9%, var(--card)); }
.answers tr:last-child td:last-child { background: color-mix(in srgb, var(--red) 9%, var(--card)); }
.timeline { margin: 0; padding: 0; list-style: none; }
.timeline li { display: grid; grid-template-columns: 1.6rem minmax(0, 2fr) minmax(0, 3fr); gap: .6rem; align-items: center; padding: .2rem 0; overflow-wrap: anywhere; }
.timeline .lane { width: 100%; height: .7rem; background: var(--well); fill: var(--accent); }

.operations td:first-child { white-space: nowrap; }
.transitions, .operations { margin-top: 1.5rem; }
:is(.transitions, .operations) > summary { font-weight: 650; }
.transitions td:last-child { white-space: nowrap; }
${CLASS_STYLE}
@media screen and (max-width: 44rem) {
  main { padding: 1rem .9rem 3rem; }
  .verdict { padding: 1rem; }
  .verdict h1 { font-size: 1.2rem; }
  .to-fix :is(.says, small) { display: none; }
  .filters { position: static; }
  .filters input { flex-basis: 100%; margin: 0; }
  .requirement > summary { grid-template-columns: 1.3rem 1fr .6rem; padding-inline: .75rem; }
  .requirement > summary .says { grid-area: 2 / 2; }
  .checks { padding-inline: .75rem; }
  .transitions :is(th, td) { padding-inline: .35rem; }
  .transitions td > code { padding: 0; background: none; }
  .finding { padding-inline: .6rem; }
  .facts > :is(.expected, .actual) { grid-column: 1 / -1; }
}
@media print {
  :root { font-size: 12px; }
  main { max-width: none; padding: 0; }
  * { print-color-adjust: exact; }
  .facts pre { max-height: none; }
  .scroll { overflow: visible; }
  tr, summary { break-inside: avoid; }
}
`;
