// The frame of a report, and the blocks that go in it.
import { createHash } from 'node:crypto';
import { type Content, html, Markup } from './html.js';
import { STYLE } from './style.js';
import { TABLE_SCRIPT } from './table.js';

export function page(title: string, subtitle: string, blocks: Content[]): string {
  // The browser itself then refuses any request, and any script but this one.
  const scriptHash = createHash('sha256').update(TABLE_SCRIPT).digest('base64');
  const policy = `default-src 'none'; style-src 'unsafe-inline'; script-src 'sha256-${scriptHash}'`;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="basketmill">
<title>${title}</title>
<style>${new Markup(STYLE)}</style>
</head>
<body>
<main>
<header><h1>${title}</h1><p>${subtitle}</p></header>
${blocks}
</main>
<script>${new Markup(TABLE_SCRIPT)}</script>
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
