// SPMF files: a line of item numbers for each basket, and `@ITEM=number=name` lines anywhere among them. Of a sequence,
// or of a line with utilities, only the items are read.

import { timesOfEach } from '../../model/arrays.js';
import { UsageError } from '../../model/errors.js';
import type { Cell } from '../../wasm/read/columns/columns.js';
import { BadRecord } from '../bad-rows.js';
import { spmfKind } from '../detect/format.js';
import { readHead } from '../detect/text/head.js';
import type { FileRange, InputFile } from '../sources/files.js';
import { placeInText } from '../sources/lines.js';
import type { TableStorage } from '../table.js';
import { PLAIN_LISTS } from './fields.js';
import type { Description } from './format.js';
import { lineBlocks, lineFormat, linesIn, meanLineBytes } from './text-records.js';

const DECLARATION = /^@ITEM=(-?\d+)=(.*)$/s;

const withoutLeadingZeros = (id: string): string => (id.startsWith('0') ? id.replace(/^0+(?=\d)/, '') : id);

interface SpmfStorage extends TableStorage {
  names: Map<string, string>;
  kind: ReturnType<typeof spmfKind>;
}

const IGNORED = {
  sequences: 'it holds sequences. Each is read as one basket, and the order of its items is ignored.',
  utilities:
    'it holds utilities, times or chances beside its items. They are ignored, so an item counts once in a basket.',
};

export const SPMF = lineFormat<SpmfStorage>((line, storage) => cellsOf(line.trim(), storage));

export function describeSpmf(file: InputFile): Description<SpmfStorage> {
  const whole = { file, start: 0, end: file.size };
  const kind = spmfKind(readHead(file));
  const storage = { format: 'spmf', kind, names: uniqueNames(whole) } as const;
  return {
    ...PLAIN_LISTS,
    storage,
    start: 0,
    end: file.size,
    recordBytes: meanLineBytes(whole),
    doubts: kind && [IGNORED[kind]],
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
const itemsOfSequence = (line: string): string[] =>
  line
    .replace(/\[[-\d.]+\]|<\d+>|SUtility:\S*/g, '')
    .split(/\s+/)
    .filter((token) => token !== '' && token !== '-1' && token !== '-2');

function cellsOf(line: string, { names, kind }: SpmfStorage): Cell[] | undefined {
  if (line.startsWith('@ITEM') && !DECLARATION.test(line)) throw new BadRecord('expected @ITEM=number=name');
  if (line === '' || '@#%'.includes(line[0])) return undefined;
  const tokens =
    kind === 'sequences'
      ? itemsOfSequence(line)
      : (kind ? line.replace(/[:|].*|\([\d.]+\)/g, '').trimEnd() : line).split(/\s+/);
  const items = tokens.map((token) => {
    // Some tools write sequences of words.
    if (!/^\d+$/.test(token) && !(kind === 'sequences' && names.size === 0))
      throw new BadRecord(
        `${JSON.stringify(token.slice(0, 40))} is not an item number`,
        'Write the line like the first ones',
      );
    const id = withoutLeadingZeros(token);
    return names.get(id) ?? id;
  });
  return [items];
}
