// Synthetic orders with groups and amounts, and naive answers about them.
import fc from 'fast-check';
import { Random } from '../../src/model/random.js';

export const COLUMNS = { basket: 'order', items: 'item' };
export const numRuns = Number(process.env.PROPERTY_RUNS ?? 20);

export const someOrders = fc.record({
  seed: fc.nat(1e6),
  orders: fc.constantFrom(12, 60, 200),
  shops: fc.constantFrom(2, 3, 7),
  // The first shop has nearly everything, or a key comes in several shops.
  shape: fc.constantFrom('even', 'lopsided', 'shared keys'),
  isShuffled: fc.boolean(),
  hasTextKeys: fc.boolean(),
  partitions: fc.constantFrom(undefined, 1, 3, 7),
  workers: fc.constantFrom(1, 2, 2),
});

const AMOUNTS = ['2.5', '-0.01', '0', '19.99', '0.000001', '1234567.891234', '-99999999999.999999', '3e2', '0.3333335'];

export function drawRows({ seed, orders, shops, shape, isShuffled, hasTextKeys }) {
  const random = new Random(seed, 0);
  const shopOf = () => (shape === 'lopsided' && random.between(0, 9) > 0 ? 0 : random.between(0, shops - 1));
  const rows = Array.from({ length: orders }, (_, order) => {
    const shop = order < 2 ? order : shopOf();
    return Array.from({ length: random.between(1, 7) }, () => ({
      order: hasTextKeys ? `o${order}` : `${order}`,
      item: `i${random.between(0, random.between(0, 7))}`,
      shop: `shop ${shape === 'shared keys' && order >= 2 ? random.between(0, 1) + (shop & 2) : shop}`,
      quantity: `${random.between(0, 12) - 2}`,
      price: AMOUNTS[random.between(0, random.between(0, AMOUNTS.length - 1))],
      place: random.between(0, 1e6),
    }));
  }).flat();
  return isShuffled ? rows.sort((a, b) => a.place - b.place) : rows;
}

export const asCsv = (rows) =>
  `order,item,shop,quantity,price\n${rows.map((row) => `${row.order},${row.item},${row.shop},${row.quantity},${row.price}\n`).join('')}`;

export const shopsOf = (rows): string[] => [...new Set<string>(rows.map(({ shop }) => shop))].sort();

/** Each as its rows. With `byShop`, one key in two shops is two baskets. */
export function basketsOf(rows, byShop = true) {
  const baskets = new Map();
  for (const row of rows) {
    const key = `${row.order} ${byShop && row.shop}`;
    baskets.set(key, [...(baskets.get(key) ?? []), row]);
  }
  return [...baskets.values()];
}

export const holding = (baskets, items) =>
  baskets.filter((basket) => items.every((item) => basket.some((row) => row.item === item)));

export const itemsOf = (row) => row.items ?? [...row.antecedent, ...row.consequent];
