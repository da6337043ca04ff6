// node plain-loops.mjs words|pairs INPUT OUT. What the two counting jobs do, with a Map on one thread.
import { createReadStream, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';

const [work, input, output] = process.argv.slice(2);
const tally = new Map();
const baskets = new Map();

function count(key) {
  tally.set(key, (tally.get(key) ?? 0) + 1);
}

function countWords(line) {
  for (const word of line.split(' ')) count(word);
}

function addRow(line) {
  const [order, item] = line.split(',');
  if (!baskets.get(order)?.push(item)) baskets.set(order, [item]);
}

await new Promise((done) => {
  createInterface({ input: createReadStream(input) })
    .on('line', work === 'words' ? countWords : addRow)
    .on('close', done);
});
for (const basket of baskets.values()) {
  const items = Array.from(new Set(basket)).sort();
  for (let second = 1; second < items.length; second++) {
    for (let first = 0; first < second; first++) count(`${items[first]} ${items[second]}`);
  }
}
let text = '';
for (const [key, total] of tally) if (work === 'words' || total >= 200) text += `${key} ${total}\n`;
writeFileSync(output, text);
