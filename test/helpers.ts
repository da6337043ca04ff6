import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll } from 'vitest';

export const CLI = resolve('dist/cli.cjs');

/** A folder that lasts for the test file, and a way to put files in it. */
export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'basketmill-test-'));
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  let files = 0;
  const path = (name = `file-${files++}`) => join(folder, name);
  const write = (contents, name?) => {
    const file = path(name);
    writeFileSync(file, contents);
    return file;
  };
  return { folder, path, write };
}

/** Runs the built command. */
export function cli(args, options = {}) {
  return spawnSync(process.execPath, [CLI, ...args], { encoding: 'utf8', maxBuffer: 2 ** 28, ...options });
}

export const jsonLines = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
