import { SEARCH_SCRIPT } from './search-script.js';

/** Search, and the contents that follow the reader. The site reads well without it. */
export const SITE_SCRIPT = `${SEARCH_SCRIPT}
// A link to a check shows what the check does.
const unfold = () => document.querySelector('details:target')?.setAttribute('open', '');
addEventListener('hashchange', unfold);
addEventListener('load', unfold);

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
