// The script of the page of a sweep.
import './sortable-table.js';
import { button, download } from './dom.js';

for (const figure of document.querySelectorAll('figure')) {
  // The first drawing is the wide one, whichever is shown.
  const svg = figure.querySelector('svg') as SVGElement;
  const name = `${svg
    .getAttribute('aria-label')
    ?.toLowerCase()
    .replace(/[^\w]+/g, '-')}.svg`;
  const save = (): void => download(name, 'image/svg+xml', new XMLSerializer().serializeToString(svg));
  figure.append(button({}, save, 'Save as SVG'));
}
