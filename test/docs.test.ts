// The manual is also read in the installed package, so a link may lead only to a file that npm ships.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { expect, test } from 'vitest';

const { files } = JSON.parse(readFileSync('package.json', 'utf8'));
const SHIPPED = ['README.md', 'LICENSE', 'package.json', ...files];
const isShipped = (path) => existsSync(path) && SHIPPED.some((entry) => `${path}/`.startsWith(`${entry}/`));

const PAGES = [
  'README.md',
  'datasets/README.md',
  ...readdirSync('docs')
    .filter((name) => /\.(md|ipynb)$/.test(name))
    .map((name) => `docs/${name}`),
];

const proseOf = (page) => readFileSync(page, 'utf8').replace(/^```.*?^```/gms, '');

/** As GitHub and npm make them from headings. */
const anchorsOf = (page) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );

const relativeLinksOf = (page) =>
  [
    ...proseOf(page)
      .replace(/`[^`]*`/g, '')
      .matchAll(/\]\(([^)\s]+)\)/g),
  ]
    .map(([, link]) => link)
    .filter((link) => !/^[a-z]+:/.test(link));

function targetOf(page, link) {
  const [file, anchor] = link.split('#');
  return { path: file ? posix.join(posix.dirname(page), file) : page, anchor };
}

test.each(PAGES)('the links of %s work in the installed package', (page) => {
  const dead = relativeLinksOf(page).filter((link) => {
    const { path, anchor } = targetOf(page, link);
    return !isShipped(path) || (anchor !== undefined && !anchorsOf(path).includes(anchor));
  });
  expect(dead).toEqual([]);
});

test('the README leads to every page', () => {
  const linked = relativeLinksOf('README.md').map((link) => targetOf('README.md', link).path);
  expect(PAGES.filter((page) => page.startsWith('docs/') && page.endsWith('.md') && !linked.includes(page))).toEqual(
    [],
  );
});
