// Narrows a run to what later releases keep: exit codes, rows and fields. Messages, prose and markup may change.
// The results are compared by `toMatchObject`, so an object may gain fields, and an array may not grow.
import { parse } from 'csv-parse/sync';

/** These fields hold sentences, so only their types are promised. */
const PROSE = ['warnings', 'assumed', 'plan', 'finding', 'format', 'layout'];
const withoutProse = (field, value) => (PROSE.includes(field) ? value?.constructor.name : value);

/** The lines of program.mjs that end with a message. */
const WITHOUT_MESSAGE = {
  UsageError: ([isUsageError, name]) => [isUsageError, name],
  closed: (error) => error.split(':')[0],
};

/** A line of JSON, which programs and jobs print after a name. */
const JSON_LINE = /^((?:[A-Za-z][\w ]*? )?)([[{"].*[\]}"]|(?<= )\d+)$/;

function jsonIn(line) {
  const [, name, json] = JSON_LINE.exec(line) ?? [];
  try {
    const value = JSON.parse(json, withoutProse);
    return { name, value: WITHOUT_MESSAGE[name.trim()]?.(value) ?? value };
  } catch {
    return undefined;
  }
}

const DELIMITED_HEADER = /^\w[\w ]*([,\t])\w/;
const ALIGNED_HEADER = /^ *[a-z]+( +[a-z]+)+$/i;

/** CSV and TSV may gain columns at the end, and an aligned table anywhere. Any other text stays as it is. */
function tableIn(lines) {
  const [, delimiter] = DELIMITED_HEADER.exec(lines[0]) ?? [];
  if (delimiter) return parse(lines.join('\n'), { delimiter }).map((cells) => ({ ...cells }));
  if (!ALIGNED_HEADER.test(lines[0])) return lines;
  const [names, ...rows] = lines.map((line) => line.trim().split(/ {2,}/));
  const named = (cells) => Object.fromEntries(cells.map((cell, column) => [names[column], cell]));
  return [names, ...rows].map(named);
}

/** The lines of JSON in a text, and the tables between them. */
function rowsIn(text) {
  if (/^\[\n/.test(text)) return JSON.parse(text, withoutProse);
  const parts = [];
  for (const line of text.split('\n')) {
    const json = jsonIn(line);
    if (json) parts.push(json);
    else if (Array.isArray(parts.at(-1))) parts.at(-1).push(line);
    else parts.push([line]);
  }
  return parts.map((part) => (Array.isArray(part) ? tableIn(part) : part));
}

const numbersIn = (text) => text?.match(/\d+(?:[,.]\d+)*/g);

/** The summary starts with its numbers of rows and baskets, and goes on to the rows by size. */
function countsIn(stderr) {
  const [headline] = /^(?:\w+ {2,})?\d.*/m.exec(stderr) ?? [];
  const [bySize] = /(?: +\d+: [\d,]+)+$/m.exec(stderr) ?? [];
  return [numbersIn(headline?.replace(/ in [\d.]+ m?s\b.*/, '')), numbersIn(bySize)];
}

function printedBy(line, stdout) {
  if (line.startsWith('generate')) return stdout;
  if (line.startsWith('inspect') && !line.includes('--format jsonl')) return /([\d,]+) baskets/.exec(stdout)?.[1];
  return rowsIn(stdout);
}

/** `run` is what cases.mjs keeps of the command `line`, now or in a recording. */
export function promised(line, { stdout, stderr, file, cells, ...run }) {
  if (stdout !== undefined) run.printed = printedBy(line, stdout);
  if (file !== undefined) run.file = rowsIn(file);
  if (cells !== undefined) run.cells = cells.map((cell) => cell.replace(/<[^>]*>/g, ''));
  if (stderr !== undefined) run.said = run.status === 0 ? countsIn(stderr) : stderr !== '';
  return run;
}
