// The frame of a report, and the blocks that go in it.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { packageFile } from '../../engine/index.js';
import { type Content, html, Markup } from './html.js';

/** The build bundles these from browser/. */
const ASSETS = {
  table: { script: 'sortable-table.js', style: 'page.css' },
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
  return html`<aside class="${kind}">${text}</aside>\n`;
}

export function section(width: 'half' | 'full', heading: string, caption: string, body: Content): Markup {
  return html`<section class="${width}"><h2>${heading}</h2><p>${caption}</p>${body}</section>\n`;
}
