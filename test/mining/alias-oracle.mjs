// Proposes aliases by comparing every item with every frequent one.

/** It gives up once the distance must be above `most`. */
function editDistance(a, b, most) {
  let row = [];
  for (let j = 0; j <= b.length; j++) row.push(j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    if (next.every((edits) => edits > most)) return most + 1;
    row = next;
  }
  return row[b.length];
}

const byName = (a, b) => Number(a > b) - Number(a < b);

/** Rows of `[alias, item, alias count, item count, edits]`, weightiest first. */
export function expectedAliases(baskets, minCount, distance) {
  const counts = new Map();
  for (const basket of baskets) for (const item of new Set(basket)) counts.set(item, (counts.get(item) ?? 0) + 1);
  const items = Array.from(counts, ([name, count]) => ({
    name,
    count,
    letters: [...name.toLowerCase()],
    digits: String(name.toLowerCase().match(/\p{N}+/gu)),
  }));
  const frequent = items.filter(({ count }) => count >= minCount);
  const rows = items.flatMap((alias) =>
    frequent
      .filter(
        ({ count, digits, letters }) =>
          count > alias.count && digits === alias.digits && Math.abs(letters.length - alias.letters.length) <= distance,
      )
      .map(({ name, count, letters }) => ({
        name,
        count,
        letters,
        edits: editDistance(alias.letters, letters, distance),
      }))
      .filter(
        ({ edits, letters }) => edits <= distance && Math.min(letters.length, alias.letters.length) >= 2 + 2 * edits,
      )
      .sort((a, b) => a.edits - b.edits || b.count - a.count || byName(a.name, b.name))
      .slice(0, 1)
      .map(({ name, count, edits }) => [alias.name, name, alias.count, count, edits]),
  );
  return rows.sort((a, b) => b[2] - a[2] || b[3] - a[3] || byName(a[0], b[0]));
}

/** The rows of a file of proposals, from its parsed cells. */
export const proposalsIn = ([, ...rows]) =>
  rows.map((cells) => cells.map((cell, column) => (column < 2 ? cell.replace(/^'(?='*[=+@-])/, '') : Number(cell))));
