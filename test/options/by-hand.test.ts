// A message names an option by reference, so that Python's users are not told of flags.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { tokenizer } from 'acorn';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { OPTIONS } from '../../src/model/options/lookup.js';
import { flagOf } from '../../src/model/options/spelling.js';

const NAMES = [...new Set(OPTIONS.map(flagOf))].join('|');
const BY_HAND = new RegExp(`(?<![\\w-])--(no-)?(${NAMES})(?![a-z])|(?<![\\w-])--(no-|min-|max-)?$`);

function flagsByHand(source) {
  const tokens = [...tokenizer(transformSync(source, { loader: 'ts' }).code, { ecmaVersion: 'latest' })];
  const isText = ({ type, value }) => type.label === 'template' || (type.label === 'string' && value !== '--');
  return tokens.filter((token) => isText(token) && BY_HAND.test(token.value)).map(({ value }) => value);
}

test('a flag that is spelled by hand is found, whole or in parts, and one in a comment is not', () => {
  const source =
    // biome-ignore lint/suspicious/noTemplateCurlyInString: it is source text
    "// --top\nsay('Add --top 20.', `Use ${a} or --no-header`, `Drop --${name}.`, 'Try --min-lift', --top, '--help');";
  expect(flagsByHand(source)).toEqual(['Add --top 20.', ' or --no-header', 'Drop --', 'Try --min-lift']);
});

test('no message spells a flag by hand', () => {
  const EXEMPT = [
    /\.(kernel|generated|d)\.ts$/,
    // The two spellers, the parser's own refusals, and the examples, which help.test.ts parses.
    /model.options.(spelling|describe)\.ts$|cli.(parse-flags|openings)\.ts$/,
    // Its dashes are those of CSS.
    /browser.item-search\.ts$/,
  ];
  const found = ['src', 'jobs', 'workers']
    .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => join(root, name)))
    .filter((path) => path.endsWith('.ts') && !EXEMPT.some((pattern) => pattern.test(path)))
    .map((path) => [path, readFileSync(path, 'utf8')])
    .flatMap(([path, source]) =>
      source.includes('--') ? flagsByHand(source).map((each) => [basename(path), each]) : [],
    );
  // These two are the flags of spark-submit.
  expect(found).toEqual([
    ['launch.ts', '--master'],
    ['launch.ts', '--conf'],
  ]);
});
