// The node-fpgrowth package: INPUT SEPARATOR MIN_COUNT OUTPUT.
import { createReadStream, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { FPGrowth } from 'node-fpgrowth';

const [path, separator, minCount, output] = process.argv.slice(2);
const baskets = [];
for await (const line of createInterface({ input: createReadStream(path) })) {
  const items = new Set(line.split(separator).map((item) => item.trim()));
  items.delete('');
  if (items.size > 0) baskets.push([...items]);
}
// Half a basket less keeps floating point from moving the threshold.
const itemsets = await new FPGrowth((minCount - 0.5) / baskets.length).exec(baskets);
const spell = (item) => (item.includes(' ') ? JSON.stringify(item) : item);
writeFileSync(output, itemsets.map(({ items, support }) => `${items.map(spell).join(' ')} (${support})\n`).join(''));
