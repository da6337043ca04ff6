// Rules in JSON Lines as typed arrays, through saved-rules.kernel.ts.
import { type Measure, USUAL_MEASURES } from '../../model/results/measures.js';
import type { Rows } from '../../model/rows.js';
import type { Kernel } from '../kernel.js';
import { FIRST_NUMBER_FIELD } from '../kernels.generated.js';
import { KeySet } from '../read/baskets/grouping.js';
import { Room } from '../read/columns/columns.js';

type NumberField = 'count' | Measure;

/** JSON has `null` in the place of Infinity. */
export const MAY_BE_INFINITE = ['conviction', 'oddsRatio'] as const;

const ALWAYS_THERE = ['antecedent', 'consequent', 'count', ...USUAL_MEASURES];

export class RuleLineReader {
  private readonly address: number;
  private readonly items: KeySet;
  private readonly lists: number[];
  private readonly text: Room;
  private readonly numbers: Room;

  /** The `wanted` fields all differ. */
  constructor(
    private readonly kernel: Kernel,
    wanted: readonly NumberField[],
  ) {
    const { call } = kernel;
    const fields = [...new Set([...ALWAYS_THERE.slice(0, FIRST_NUMBER_FIELD), ...wanted, ...ALWAYS_THERE])];
    const bits = (names: readonly string[]): number =>
      fields.reduce((mask, name, field) => (names.includes(name) ? mask | (1 << field) : mask), 0);
    this.items = new KeySet(kernel);
    this.lists = [0, 0, 0, 0].map(() => call.newIntList());
    for (const ends of [this.lists[0], this.lists[2]]) call.addToList(ends, 0);
    this.address = call.newRuleReader(
      new KeySet(
        kernel,
        fields.map((name) => Buffer.from(name)),
      ).address,
      bits(ALWAYS_THERE),
      bits(wanted),
      bits(MAY_BE_INFINITE),
      this.items.address,
      kernel.put(Int32Array.from(this.lists)),
    );
    [this.text, this.numbers] = [new Room(kernel), new Room(kernel)];
  }

  /** The wanted numbers of each rule of some whole lines in turn. It throws a SyntaxError unless all lines are usual. */
  read(lines: Uint8Array): (number | null)[] {
    const [start, numbers] = [this.text.put(lines), this.numbers.fit(lines.length)];
    const end = this.kernel.call.readRuleLines(this.address, start, start + lines.length, numbers);
    if (end === 0) throw new SyntaxError('A line is not a rule as basketmill writes it.');
    return JSON.parse(`[${this.kernel.bytes.toString('latin1', numbers + 1, end)}]`);
  }

  /** Of all the rules so far. Their items are places in `names`. */
  sides(): { names: string[]; antecedents: Rows; consequents: Rows } {
    const { kernel } = this;
    const [leftEnds, left, rightEnds, right] = this.lists.map((list) =>
      kernel.uints(kernel.call.listAddress(list), kernel.call.listLength(list)).slice(),
    );
    return {
      names: this.items.keys().map((json) => JSON.parse(Buffer.from(json).toString())),
      antecedents: { offsets: leftEnds, items: left },
      consequents: { offsets: rightEnds, items: right },
    };
  }
}
