// Many rules as dots. They are stamped into pixels, since a canvas takes far longer to fill as many circles.
import type { LiftColours } from './lift-colours.js';

const UNSELECTED = '#dde1e8';
export const NONE = -1;
/** How far from a dot a pointer still means it, in CSS pixels. */
const REACH = 14;

/** A colour as a little-endian pixel. */
const pixelOf = (colour: string): number =>
  [1, 3, 5].reduce((pixel, at, byte) => pixel | (parseInt(colour.slice(at, at + 2), 16) << (8 * byte)), 0xff << 24);

export class Dots {
  private readonly image: ImageData;
  private readonly background: Uint32Array;
  /** Twice as fine as the screen at least, so that scaling down smooths the edges. */
  private readonly density = Math.min(3, Math.max(2, Math.ceil(devicePixelRatio)));
  /** For each CSS pixel, the selected rule that is drawn there. */
  private readonly topRules: Int32Array;

  /** `spots` has each rule's CSS pixel, as y × width + x, away from the edges. With an empty cell it has `NONE`. */
  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly width: number,
    height: number,
    readonly spots: Int32Array,
    private readonly lifts: LiftColours,
  ) {
    this.image = new ImageData(width * this.density, height * this.density);
    [canvas.width, canvas.height] = [this.image.width, this.image.height];
    this.topRules = new Int32Array(width * height);
    this.background = new Uint32Array(this.image.width * this.image.height);
    this.stamp(this.background, new Set(spots), UNSELECTED, spots.length);
  }

  /** Higher lifts lie on top. */
  draw(selected: Uint32Array): void {
    const { topRules, spots, lifts } = this;
    const { bands, colours } = lifts;
    topRules.fill(NONE);
    const taken: number[] = [];
    for (let place = 0; place < selected.length; place++) {
      const rule = selected[place];
      if (spots[rule] === NONE) continue;
      const rival = topRules[spots[rule]];
      if (rival === NONE) taken.push(spots[rule]);
      if (rival === NONE || bands[rule] > bands[rival]) topRules[spots[rule]] = rule;
    }
    const pixels = new Uint32Array(this.image.data.buffer);
    pixels.set(this.background);
    for (const [band, colour] of colours.entries()) {
      const ofBand = taken.filter((spot) => bands[topRules[spot]] === band);
      this.stamp(pixels, ofBand, colour, selected.length);
    }
    this.canvas.getContext('2d')?.putImageData(this.image, 0, 0);
  }

  /** Among these rules, and of those on one spot the one with the highest lift. */
  nearest(x: number, y: number, rules: Uint32Array): number | undefined {
    const { spots, width, lifts } = this;
    let [best, least] = [NONE, REACH ** 2];
    for (const rule of rules) {
      if (spots[rule] === NONE) continue;
      const distance = ((spots[rule] % width) - x) ** 2 + (Math.floor(spots[rule] / width) - y) ** 2;
      if (distance < least || (distance === least && lifts.bands[rule] > lifts.bands[best]))
        [best, least] = [rule, distance];
    }
    return best === NONE ? undefined : best;
  }

  /** The fewer the `rules`, the larger the dots. */
  private stamp(pixels: Uint32Array, spots: Iterable<number>, colour: string, rules: number): void {
    const { density, width, image } = this;
    const radius = density * (rules > 10_000 ? 1.6 : rules > 300 ? 2.4 : 4);
    const disc: number[] = [];
    for (let down = -Math.floor(radius); down <= radius; down++)
      for (let across = -Math.floor(radius); across <= radius; across++)
        if (Math.hypot(across, down) < radius) disc.push(down * image.width + across);
    const pixel = pixelOf(colour);
    for (const spot of spots) {
      if (spot === NONE) continue;
      const centre = density * (Math.floor(spot / width) * image.width + (spot % width));
      for (let at = 0; at < disc.length; at++) pixels[centre + disc[at]] = pixel;
    }
  }
}
