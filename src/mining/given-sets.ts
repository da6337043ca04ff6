// Lists of items that a user gave, as the sets that have to be counted for them.
import { sumOf } from '../model/arrays.js';
import { pickRows } from '../model/ragged.js';
import { type Rows, RowsBuilder, rowAt, rowCount } from '../model/rows.js';
import { compareRows, visitSorted } from '../wasm/common/row-order.js';
import { recode } from '../wasm/mine/recode.js';

/** For each row, the `newIds` of its items on all these sides, ascending and each once. An id of -1 is left out. */
export function setsOf(sides: Rows[], newIds: Int32Array, idCount: number): Rows {
  const offsets = new Uint32Array(rowCount(sides[0]) + 1);
  const items = new Uint32Array(sumOf(sides.map((side) => side.items.length)));
  const lastRow = new Int32Array(idCount);
  for (let row = 1, length = 0; row < offsets.length; offsets[row++] = length) {
    for (const side of sides) {
      for (let at = side.offsets[row - 1]; at < side.offsets[row]; at++) {
        const id = newIds[side.items[at]];
        if (id < 0 || lastRow[id] === row) continue;
        lastRow[id] = row;
        items[length++] = side.items[at];
      }
    }
  }
  return recode({ offsets, items: items.subarray(0, offsets.at(-1)) }, newIds, idCount);
}

function reversed({ offsets, items }: Rows): Rows {
  const turned = items.slice();
  for (let row = 1; row < offsets.length; row++)
    for (let from = offsets[row - 1], to = offsets[row] - 1; from < offsets[row]; ) turned[to--] = items[from++];
  return { offsets, items: turned };
}

/** The different sets of two or more items, each turned round, and then sorted. And where each set is among those. */
export function distinctLongSets(sets: Rows): { distinct: Rows; places: Uint32Array } {
  const distinct = RowsBuilder.like(sets);
  const places = new Uint32Array(rowCount(sets));
  visitSorted(reversed(sets), (some, numbers) => {
    const before = distinct.soFar;
    for (let row = 0; row < numbers.length; row++) {
      if (some.offsets[row + 1] - some.offsets[row] < 2) continue;
      const isRepeated =
        row > 0
          ? compareRows(some, row - 1, some, row) === 0
          : distinct.rows > 0 && compareRows(before, distinct.rows - 1, some, row) === 0;
      if (!isRepeated) distinct.copyRow(some, row);
      places[numbers[row]] = distinct.rows - 1;
    }
  });
  return { distinct: distinct.take(), places };
}

/** The rules with a part of one's antecedent, the empty part first. Rule `r` has 2ⁿ - 1 of them from `firsts[r]` on. */
export function moreGeneralRules([antecedents, consequents]: Rows[]): { sides: Rows[]; firsts: number[] } {
  const parts = RowsBuilder.like(antecedents);
  const [owners, firsts]: number[][] = [[], [0]];
  for (let rule = 0; rule < rowCount(antecedents); rule++) {
    const items = rowAt(antecedents, rule);
    // An empty antecedent is its own rival.
    for (let mask = 0; mask < Math.max(1, 2 ** items.length - 1); mask++) {
      for (let place = 0; place < items.length; place++) if ((mask >> place) & 1) parts.push(items[place]);
      parts.endRow();
      owners.push(rule);
    }
    firsts.push(parts.rows);
  }
  return { sides: [parts.take(), pickRows(consequents, owners)], firsts };
}

/** For each rule, the two counts of the most confident of its more general rules. */
export function bestRivals(firsts: number[], boths: Uint32Array, lefts: Uint32Array): Uint32Array[] {
  const best = Uint32Array.from(firsts.slice(1), (end, rule) => {
    let found = firsts[rule];
    for (let rival = found + 1; rival < end; rival++)
      if (boths[rival] / lefts[rival] > boths[found] / lefts[found]) found = rival;
    return found;
  });
  return [boths, lefts].map((counts) => best.map((rival) => counts[rival]));
}
