/** The README and the manual lead only to what exists. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const ROOT = new URL('../', import.meta.url);
const MANUAL = readdirSync(new URL('docs', ROOT), { recursive: true }).filter((name) => name.endsWith('.md'));
const PAGES = ['README.md', ...MANUAL.map((name) => `docs/${name}`)].map((name) => new URL(name, ROOT));

const found = (text, pattern) => [...text.matchAll(pattern)].map(([, part]) => part);
const proseOf = (page) => readFileSync(page, 'utf8').replace(/^```.*?^```/gms, '');
const linksOf = (page) => found(proseOf(page).replace(/`[^`]*`/g, ''), /\]\((?!https?:)([^)]+)\)/g);

/** As GitHub makes them: a heading that comes again gets a number. */
function anchorsOf(page) {
  const slugOf = (heading) => heading.replace(/[^\p{L}\p{N} _-]/gu, '').replaceAll(' ', '-');
  return found(proseOf(page).toLowerCase(), /^#+ (.+)$/gm)
    .map(slugOf)
    .map((slug, at, slugs) => {
      const earlier = slugs.slice(0, at).filter((other) => other === slug).length;
      return earlier === 0 ? `#${slug}` : `#${slug}-${earlier}`;
    });
}

const LINKS = PAGES.flatMap((page) => linksOf(page).map((link) => ({ page, link, target: new URL(link, page) })));

test('every relative link leads to a file, and its anchor to a heading', () => {
  const resolves = ({ target }) => existsSync(target) && (!target.hash || anchorsOf(target).includes(target.hash));
  expect(LINKS.filter((each) => !resolves(each)).map(({ page, link }) => `${fileURLToPath(page)}: ${link}`)).toEqual(
    [],
  );
});

test('the README links to every page', () => {
  const [readme, ...others] = PAGES;
  const linked = LINKS.filter(({ page }) => page === readme).map(({ target }) => target.pathname);
  expect(others.map(({ pathname }) => pathname).filter((path) => !linked.includes(path))).toEqual([]);
});

test('every file or folder of the project that a page names exists', () => {
  const named = /`(?:node )?((?:bench|daemon|docker|examples|fuzz|scenarios|scripts|src|systemd|test)\/[\w./-]*)`/g;
  const paths = PAGES.flatMap((page) => found(proseOf(page), named));
  expect(paths).toContain('examples/earned.js');
  expect(paths.filter((path) => !existsSync(new URL(path, ROOT)))).toEqual([]);
});
