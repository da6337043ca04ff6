// node test/mining/real-aliases.mjs JOB_SKILLS.csv. Compares `aliases` with the oracle on a slice of LinkedIn's skills.
import { deepStrictEqual, ok } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { expectedAliases, proposalsIn } from './alias-oracle.mjs';

const [file] = process.argv.slice(2);
// A slice may end in the middle of a row.
const baskets = parse(readFileSync(file), { columns: true, skip_records_with_error: true }).map((row) =>
  row.job_skills
    .split(',')
    .map((skill) => skill.trim().normalize())
    .filter(Boolean),
);
for (const [minCount, distance] of [
  [5, 1],
  [10, 2],
]) {
  const flags = `--items job_skills --skip-bad-rows --quiet --min-count ${minCount} --distance ${distance}`;
  const output = execFileSync(process.execPath, ['dist/cli.cjs', 'aliases', file, ...flags.split(' ')]);
  const expected = expectedAliases(baskets, minCount, distance);
  ok(expected.length > 0);
  deepStrictEqual(proposalsIn(parse(output)), expected);
  console.log(`${expected.length} proposals at a count of ${minCount} and a distance of ${distance} are the oracle's.`);
}
