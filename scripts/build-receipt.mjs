// Lets a build be skipped when dist/ was made from these very files, by this Node.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { digestOf, filesAt } from './digest.mjs';

const RECEIPT = 'dist/receipt.txt';
/** Generated files count too, so that one which is lost or edited is made again. */
const INPUTS = [
  ...['src', 'jobs', 'workers', 'bench', 'scripts', 'datasets/shop.csv', 'package.json', 'tsconfig.json'],
  ...['node_modules/.package-lock.json', 'python/basketmill/_options.py', 'docs/options.md'],
];

export function receipt() {
  const files = INPUTS.flatMap(filesAt).filter((file) => !file.includes('__pycache__'));
  return `${process.version} ${process.platform} ${process.arch} ${digestOf(files)}\n`;
}

export const isBuilt = () => existsSync(RECEIPT) && readFileSync(RECEIPT, 'utf8') === receipt();

export const markBuiltFrom = (inputs) => writeFileSync(RECEIPT, inputs);
