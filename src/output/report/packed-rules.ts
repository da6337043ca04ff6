// Rules as the explorer's page carries them. browser/rule-set.ts unpacks them.

import { deflateSync } from 'node:zlib';
import { concatNumbers } from '../../model/arrays.js';
import { MEASURES } from '../../model/results/measures.js';
import type { Rule } from '../../model/results/results.js';
import { concatRows, type Rows, RowsBuilder, rowCount } from '../../model/rows.js';
import { setMarks, spellItem } from '../formats.js';
import { type HeldTable, resultColumns } from '../results.js';
import type { PackedRules } from './browser/rule-set.js';

const SIDES = ['antecedent', 'consequent'] as const;

const pack = (array: Uint32Array | Float64Array): string => deflateSync(array, { level: 3 }).toString('base64');

/** Every rule has the same measures, and there is at least one rule. */
export function tableOfRules(rules: Rule[]): HeldTable {
  const ids = new Map<string, number>();
  const sides = SIDES.map((side) => {
    const builder = new RowsBuilder();
    for (const rule of rules) {
      for (const name of rule[side]) builder.push(ids.get(name) ?? ids.set(name, ids.size).size - 1);
      builder.endRow();
    }
    return builder.take();
  });
  const measures = MEASURES.filter((name) => rules[0][name] !== undefined);
  const figures = (['count', ...measures] as const).map((name) =>
    Float64Array.from(rules, (rule) => rule[name] as number),
  );
  const columns = resultColumns([...SIDES], measures, { approximate: false });
  return { columns, names: [...ids.keys()], batches: [[...sides, ...figures]] };
}

export function packRules({ columns, names: allNames, batches }: HeldTable, approximate: boolean): PackedRules {
  const sides = SIDES.map((_, side) => concatRows(batches.map((batch) => batch[side] as Rows)));
  const inTurn = new RowsBuilder();
  for (let rule = 0; rule < rowCount(sides[0]); rule++) for (const side of sides) inTurn.copyRow(side, rule);
  const { offsets, items } = inTurn.take();
  const { compare } = new Intl.Collator('en', { numeric: true });
  const used = [...new Set(items)].sort((a, b) => compare(allNames[a], allNames[b]));
  const places = new Map(used.map((item, place) => [item, place]));
  const names = used.map((item) => allNames[item]);
  const figuresOf = (column: number): Float64Array =>
    concatNumbers(
      Float64Array,
      batches.map((batch) => batch[column] as Float64Array),
    );
  return {
    names,
    sideSizes: pack(offsets.subarray(1).map((end, side) => end - offsets[side])),
    items: pack(items.map((item) => places.get(item) as number) as Uint32Array),
    columns: columns.flatMap(({ name, type }, column) =>
      type === 'integer' || type === 'double'
        ? [[name, pack(figuresOf(column))] as PackedRules['columns'][number]]
        : [],
    ),
    csv: { names: names.map((name) => spellItem(name, 'csv')), marks: setMarks('csv'), approximate },
  };
}
