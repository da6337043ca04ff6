// Writes what follows from the table of options: TypeScript's types, Python's types and docstrings, and the reference.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { python } from './options/python.mjs';
import { reference } from './options/reference.mjs';
import { typeScript } from './options/typescript.mjs';

export function writeOptions() {
  const files = {
    'src/model/options/types.generated.ts': typeScript(),
    'python/basketmill/_options.py': python(),
    'docs/options.md': reference(),
  };
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
}
