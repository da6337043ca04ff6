import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { packageFile } from '../../engine/index.js';
import { redactUrlsIn } from '../../model/urls.js';
import { SEARCH_HINT } from './browser/search.js';
import { type Content, html, Markup } from './html.js';

// The frame of a report, and the blocks that go in it.

/** The build bundles these from browser/. */
const ASSETS = {
  table: { script: 'page.js', style: 'page.css' },
  sweep: { script: 'page.js', style: 'sweep.css' },
  explorer: { script: 'explorer.js', style: 'explorer.css' },
};

const asset = (name: string): Markup => new Markup(readFileSync(packageFile(`dist/browser/${name}`), 'utf8'));

export function page(title: string, subtitle: string, blocks: Content[], kind: keyof typeof ASSETS = 'table'): string {
  const script = asset(ASSETS[kind].script);
  // The browser itself then refuses any request, and any script but this one.
  const scriptHash = createHash('sha256').update(script.source).digest('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="basketmill">
<title>${title}</title>
<style>${asset(ASSETS[kind].style)}</style>
</head>
<body>
<main>
<header><h1>${title}</h1><p>${subtitle}</p></header>
${blocks}
</main>
<script>${script}</script>
</body>
</html>
`.source;
}

export function keyFigures(figures: [label: string, value: string][]): Markup {
  return html`<dl>${figures.map(([label, value]) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`)}</dl>\n`;
}

export function callout(kind: 'finding' | 'warning', text: string): Markup {
  return html`<aside class="${kind}">${redactUrlsIn(text)}</aside>\n`;
}

/** What the columns of a table mean. One without a meaning is left out. */
export function glossary(entries: [heading: string, meaning?: string][]): Markup {
  const lines = entries.map(([heading, meaning]) => meaning && html`<li><strong>${heading}</strong>: ${meaning}</li>`);
  return html`<ul class="glossary">${lines}</ul>`;
}

/** browser/save-charts.ts offers to save its first drawing. */
export const figure = (...parts: Content[]): Markup => html`<figure>${parts}</figure>`;

export function section(width: 'half' | 'full', heading: string, caption: string, body: Content): Markup {
  return html`<section class="${width}"><h2>${heading}</h2><p>${caption}</p>${body}</section>\n`;
}

export type Column<Row, Text = Content> =
  | { heading: string; text: (row: Row) => Text }
  | { heading: string; value: (row: Row) => number | null; format: (value: number) => string };

/** Each item in a box of its own, since an item may hold any separator. */
export function itemList(items: string[]): Content {
  return items.map((item, index) => html`${index > 0 && ' '}<span>${item}</span>`);
}

function cell<Row>(column: Column<Row>, row: Row): Markup {
  if ('text' in column) return html`<td data-label="${column.heading}">${column.text(row)}</td>`;
  const value = column.value(row);
  return html`<td data-label="${column.heading}" data-value="${value ?? ''}">${value === null ? '–' : column.format(value)}</td>`;
}

export function plainTable<Row>(columns: Column<Row>[], rows: readonly Row[]): Markup {
  const headings = columns.map(
    (column) => html`<th scope="col" class="${'value' in column && 'number'}"><button>${column.heading}</button></th>`,
  );
  const lines = rows.map((row) => html`<tr>${columns.map((column) => cell(column, row))}</tr>\n`);
  return html`<div class="rows"><table><thead><tr>${headings}</tr></thead><tbody>${lines}</tbody></table></div>`;
}

/** It is complete as markup. browser/sortable-table.ts only reorders and hides its rows. */
export function table<Row>(columns: Column<Row>[], rows: readonly Row[]): Markup {
  return html`<div class="search"><input type="search" placeholder="Search" aria-label="Search the rows" autocomplete="off"><small>${SEARCH_HINT}</small><output></output></div>
${plainTable(columns, rows)}`;
}
