// Offers each chart that a page holds as markup for saving, as a file that needs nothing else.
import { button, download, svgElement } from './dom.js';

const LEGEND_LINE = 18;

/** A copy of the drawing, with the entries of a legend that stands beside it in the page added below. */
function withLegend(svg: SVGSVGElement, entries: Element[]): SVGElement {
  const copy = svg.cloneNode(true) as SVGSVGElement;
  const { width, height } = svg.viewBox.baseVal;
  for (const [index, entry] of entries.entries()) {
    const y = height + index * LEGEND_LINE;
    const fill = entry.querySelector('i')?.style.backgroundColor ?? 'none';
    copy.append(
      svgElement('rect', { x: 4, y, width: 11, height: 11, fill }),
      svgElement('text', { x: 21, y: y + 10, 'text-anchor': 'start' }, entry.textContent ?? ''),
    );
  }
  const fullHeight = height + entries.length * LEGEND_LINE;
  copy.setAttribute('height', String(fullHeight));
  copy.setAttribute('viewBox', `0 0 ${width} ${fullHeight}`);
  return copy;
}

for (const figure of document.querySelectorAll('figure')) {
  // Of two drawings the first is the wide one, whichever is shown.
  const svg = figure.querySelector('svg') as SVGSVGElement;
  const name = (svg.getAttribute('aria-label') ?? 'chart').toLowerCase().replace(/\W+/g, '-');
  const save = (): void => {
    const whole = withLegend(svg, [...figure.querySelectorAll('.legend li')]);
    download(`${name}.svg`, 'image/svg+xml', new XMLSerializer().serializeToString(whole));
  };
  figure.append(button({}, save, 'Save as SVG'));
}
