// What a workbook says about itself: its sheets, and the tables that their cells refer to.
import { posix } from 'node:path';
import type { Archive } from './archive.js';
import { type CellTables, readDateStyles, readSharedStrings } from './cell-text.js';
import { decodeEntities, isTrue, readElements } from './xml.js';

export interface SheetEntry {
  name: string;
  part: string;
  isHidden: boolean;
  /** A chart on a sheet of its own has none. */
  hasCells: boolean;
}

export interface Workbook extends CellTables {
  archive: Archive;
  sheets: SheetEntry[];
  /** Whether it asks for its formulas to be calculated on opening, as libraries that cannot do so have it. */
  asksToCalculate: boolean;
}

async function linksOf(archive: Archive, part: string): Promise<{ id?: string; kind: string; part: string }[]> {
  const folder = posix.dirname(part);
  const list = posix.join(folder, '_rels', `${posix.basename(part)}.rels`);
  return (await readElements(archive, list, ['Relationship'])).map(([, { Id, Type = '', Target }]) => ({
    id: Id,
    kind: posix.basename(Type),
    part: posix.resolve('/', folder, decodeEntities(Target)),
  }));
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const roots = archive.has('_rels/.rels') ? await linksOf(archive, '') : [];
  const main = roots.find(({ kind }) => kind === 'officeDocument')?.part ?? 'xl/workbook.xml';
  if (main.endsWith('.bin')) throw new Error('it is a binary .xlsb workbook');
  const links = await linksOf(archive, main);
  const elements = await readElements(archive, main, ['sheet', 'workbookPr', 'calcPr']);
  const isSet = (name: string): boolean => elements.some(([, attributes]) => isTrue(attributes[name]));
  const partOf = (kind: string): string | undefined =>
    [links.find((link) => link.kind === kind)?.part, `xl/${kind}.xml`].find((part) => part && archive.has(part));
  const [strings, styles] = [partOf('sharedStrings'), partOf('styles')];
  const sheets = elements
    .filter(([tag]) => tag === 'sheet')
    .map(([, attributes]): SheetEntry => {
      const id = Object.entries(attributes).find(([name]) => name.endsWith(':id'))?.[1];
      const link = links.find((other) => other.id === id);
      const isHidden = (attributes.state ?? 'visible') !== 'visible';
      return {
        name: decodeEntities(attributes.name),
        part: link?.part ?? '',
        isHidden,
        hasCells: link?.kind === 'worksheet',
      };
    });
  if (sheets.length === 0) throw new Error('it has no sheets');
  return {
    archive,
    sheets,
    strings: strings ? await readSharedStrings(archive, strings) : [],
    dateStyles: styles ? await readDateStyles(archive, styles) : [],
    countsFrom1904: isSet('date1904'),
    asksToCalculate: isSet('fullCalcOnLoad'),
  };
}
