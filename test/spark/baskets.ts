// Seeded synthetic baskets, with a basket a line and with an item a row.
let seed = 1;
function random() {
  seed = (seed * 48271) % 2147483647;
  return seed / 2147483647;
}

export const baskets = Array.from({ length: 6000 }, () =>
  Array.from({ length: 2 + random() * 9 }, () => `café ${Math.floor(300 * random() ** 4)}`),
);
const rows = baskets.flatMap((items, order) => items.map((item) => [random(), `${order},${item}\n`]));

export const LINES_TEXT = baskets.map((items) => `${items.join(',')}\n`).join('');
export const ITEM_ROWS_TEXT = ['order,item\n', ...rows.sort(([a], [b]) => a - b).map(([, row]) => row)].join('');
