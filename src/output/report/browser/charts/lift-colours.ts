import { element } from '../dom.js';
import type { Column } from '../rule-set.js';

const COLOURS = ['#e9b023', '#6dbb6f', '#2a9d9f', '#3565c0', '#3b1f74'];

const rounded = (value: number): number => Number(value.toPrecision(3));

/** Bands of lift, cut at quantiles: a few huge lifts would leave an even scale with one colour for all the rest. */
export class LiftColours {
  readonly colours: string[];
  /** For each rule, its place in `colours`. */
  readonly bands: Uint8Array;
  private readonly edges: number[];

  constructor({ values, scale: { least, greatest } }: Column) {
    const ascending = values.toSorted();
    const quantiles = COLOURS.map((_, band) => rounded(ascending[Math.floor((values.length * band) / COLOURS.length)]));
    const cuts = [...new Set(quantiles.slice(1))].filter((cut) => cut > rounded(least) && cut <= greatest);
    this.colours = COLOURS.slice(-cuts.length - 1);
    this.edges = [rounded(least), ...cuts, rounded(greatest)];
    this.bands = new Uint8Array(values.length).map((_, rule) => 1 + cuts.findLastIndex((cut) => values[rule] >= cut));
  }

  of(rule: number): string {
    return this.colours[this.bands[rule]];
  }

  legend(): HTMLElement {
    const entries = this.colours.map((colour, band) => {
      const range = [...new Set(this.edges.slice(band, band + 2))].join('–');
      return element('li', {}, element('i', { style: `background: ${colour}` }), range);
    });
    return element('ul', { class: 'legend' }, element('li', {}, 'Lift'), ...entries);
  }
}
