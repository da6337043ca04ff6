// SPMF files: a line of item numbers for each basket, and `@ITEM=number=name` lines anywhere among them. Of a line with
// utilities only the items are read, and of a sequence its items and events.

import { timesOfEach } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import { commandName } from '../../model/options/spelling.js';
import type { Cell } from '../../wasm/read/columns/columns.js';
import { BadRecord } from '../bad-rows.js';
import { spmfKind } from '../detect/format.js';
import { readHead } from '../detect/text/head.js';
import type { FileRange, InputFile } from '../sources/files.js';
import { placeInText } from '../sources/lines.js';
import type { TableStorage } from '../table.js';
import { type ColumnRequest, PLAIN_LISTS } from './fields.js';
import type { Description } from './format.js';
import { lineBlocks, lineFormat, linesIn, meanLineBytes } from './text-records.js';

const DECLARATION = /^@ITEM=(-?\d+)=(.*)$/s;

const withoutLeadingZeros = (id: string): string => (id.startsWith('0') ? id.replace(/^0+(?=\d)/, '') : id);

interface SpmfStorage extends TableStorage {
  names: Map<string, string>;
  kind: ReturnType<typeof spmfKind>;
  /** Whether a line may be one cell with commas, which the kernel cuts several times faster. */
  isCutLater: boolean;
}

const END_OF_EVENT = '-1';

function doubtsAbout(head: string, { kind, eventMark }: SpmfStorage): string[] | undefined {
  if (kind === 'utilities')
    return [
      'it holds utilities, times or chances beside its items. They are ignored, so an item counts once in a basket.',
    ];
  if (kind && !eventMark)
    return [
      `it holds sequences. Each is read as one basket, and the order of its items is ignored. ${commandName('sequences')} heeds it.`,
    ];
  if (kind && /^<\d+> /m.test(head))
    return ["its events have times, such as <0>. They are ignored, so an event's time is its position."];
}

export const SPMF = lineFormat<SpmfStorage>((line, storage) => cellsOf(line.trim(), storage));

export function describeSpmf(file: InputFile, { asSequences, layout }: ColumnRequest): Description<SpmfStorage> {
  const whole = { file, start: 0, end: file.size };
  const head = readHead(file);
  const kind = spmfKind(head);
  const eventMark = asSequences && kind === 'sequences' ? END_OF_EVENT : undefined;
  const isCutLater = eventMark !== undefined && layout === 'open';
  const storage = { format: 'spmf', kind, eventMark, isCutLater, names: uniqueNames(whole) } as const;
  return {
    ...PLAIN_LISTS,
    storage,
    start: 0,
    end: file.size,
    recordBytes: meanLineBytes(whole),
    doubts: doubtsAbout(head, storage),
  };
}

function* declarationsIn(range: FileRange): Generator<{ id: string; name: string; offset: number }> {
  for (const block of lineBlocks(range)) {
    for (const { offset, bytes } of block.bytes?.includes('@') ? linesIn(block) : []) {
      const [, id, name] = DECLARATION.exec(String(bytes).trim()) ?? [];
      if (name) yield { id: withoutLeadingZeros(id), name: name.trim().normalize(), offset };
    }
  }
}

/** Two numbers with one name stay two items, so each shows its number too. */
function uniqueNames(range: FileRange): Map<string, string> {
  const names = new Map<string, string>();
  for (const { id, name, offset } of declarationsIn(range)) {
    const earlier = names.get(id);
    if (earlier === name) continue;
    if (earlier !== undefined) {
      throw new UsageError(
        `${placeInText(range.file, offset)}: item ${id} is already named ${earlier}. Keep one name.`,
      );
    }
    names.set(id, name);
  }
  const uses = timesOfEach(names.values());
  for (const [id, name] of names) if (uses.get(name) !== 1) names.set(id, `${name} (${id})`);
  // An item without a name shows as its number, which may be another item's name.
  for (const name of uses.keys()) if (/^\d+$/.test(name) && !names.has(name)) names.set(name, `${name} (${name})`);
  return names;
}

/** Marks end each itemset and the sequence. A time stands as <0>, and a utility as 7[3] or SUtility:9. */
const itemsOfSequence = (line: string, keptMark?: string): string[] =>
  line
    .replace(/\[[-\d.]+\]|<\d+>|SUtility:\S*/g, '')
    .split(/\s+/)
    .filter((token) => token === keptMark || (token !== '' && token !== END_OF_EVENT && token !== '-2'));

/** Nothing but marks and numbers as they are shown. */
const PLAIN_SEQUENCE = /^(?!.*(?:[^\d -]|\b0\d|\d-|-(?!1 |2$))).* -2$/;

function cellsOf(line: string, { names, kind, eventMark, isCutLater }: SpmfStorage): Cell[] | undefined {
  if (isCutLater && names.size === 0 && PLAIN_SEQUENCE.test(line)) return [line.slice(0, -3).replaceAll(' ', ',')];
  if (line.startsWith('@ITEM') && !DECLARATION.test(line)) throw new BadRecord('expected @ITEM=number=name');
  if (line === '' || '@#%'.includes(line[0])) return undefined;
  if (eventMark && /(^|\s)-2\s+[\d<]/.test(line))
    throw new BadRecord('a sequence ends in the middle of the line', 'Start a new line after each -2');
  const tokens =
    kind === 'sequences'
      ? itemsOfSequence(line, eventMark)
      : (kind ? line.replace(/[:|].*|\([\d.]+\)/g, '').trimEnd() : line).split(/\s+/);
  const items = tokens.map((token) => {
    if (token === eventMark) return token;
    // Some tools write sequences of words.
    if (!(kind === 'sequences' && names.size === 0) && !/^\d+$/.test(token))
      throw new BadRecord(
        `${JSON.stringify(token.slice(0, 40))} is not an item number`,
        'Write the line like the first ones',
      );
    const id = withoutLeadingZeros(token);
    return names.get(id) ?? id;
  });
  return [items];
}
