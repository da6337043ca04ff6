// Reads the cells and the merged ranges of a sheet from its XML.
import { CellValue, cellText } from './cell-text.js';
import { cellName, columnOf, type Merge, type Row, type Sheet, UNSAVED } from './sheet.js';
import type { SheetEntry, Workbook } from './workbook.js';
import { type Attributes, isTrue, readXml, type XmlListener } from './xml.js';

const COLUMNS = 1 << 14;
/** Far more than Excel's own limit, which some libraries pass. */
const MOST_ROWS = 1 << 26;

const rowOf = (reference: string): number => Number(reference.replace(/^[a-z]+/i, ''));

function mergeOf(range: string): Merge {
  const [first, last = first] = range.replaceAll('$', '').split(':');
  return { top: rowOf(first), bottom: rowOf(last), left: columnOf(first), right: columnOf(last) };
}

class SheetReader implements XmlListener {
  readonly rows: Row[] = [];
  readonly merges: Merge[] = [];
  /** By column, the rows whose formula holds 0. Nothing once a formula there holds something else. */
  readonly zeros = new Map<number, Set<number> | undefined>();
  readonly calculated = new Set<number>();
  private readonly value = new CellValue();
  private row: Row = { number: 0, cells: [], isHidden: false };
  private column = -1;
  private cell: Attributes | undefined;
  private hasFormula = false;

  constructor(
    private readonly workbook: Workbook,
    private readonly wantedRows: number,
  ) {}

  open(tag: string, attributes: () => Attributes): void {
    if (this.cell) {
      this.hasFormula ||= tag === 'f';
      this.value.open(tag);
    } else if (tag === 'c') this.cell = attributes();
    else if (tag === 'row') {
      const { r, hidden } = attributes();
      this.row = { number: Number(r ?? this.row.number + 1), cells: [], isHidden: isTrue(hidden) };
      this.column = -1;
    } else if (tag === 'mergeCell') this.merges.push(mergeOf(attributes().ref ?? ''));
  }

  text(text: string): void {
    this.value.text(text);
  }

  close(tag: string): void {
    if (this.cell && tag === 'c') this.endCell(this.cell);
    else if (this.cell) this.value.close(tag);
    else if (tag === 'row' && this.row.cells.length > 0) {
      const { number } = this.row;
      if (!(number > (this.rows.at(-1)?.number ?? 0) && number <= MOST_ROWS))
        throw new Error(`row ${number} is out of place`);
      // An array that grew has room to spare, and its copy has none.
      this.rows.push({ ...this.row, cells: this.row.cells.slice() });
    }
  }

  isDone(): boolean {
    return this.rows.length >= this.wantedRows;
  }

  private endCell({ r, t: type = 'n', s: style }: Attributes): void {
    const { row, workbook, hasFormula } = this;
    // References are optional, on rows as on cells.
    if (r && this.column < 0) row.number = rowOf(r);
    const column = r ? columnOf(r) : this.column + 1;
    if (column <= this.column || column >= COLUMNS) throw new Error(`a cell in row ${row.number} is out of place`);
    const value = this.value.take();
    // Only a result that is text can be saved and empty.
    const isUnsaved = hasFormula && (value === undefined || (value === '' && type !== 'str' && type !== 'inlineStr'));
    const text = isUnsaved ? UNSAVED : cellText(value ?? '', type, Number(style ?? 0), workbook);
    if (text === undefined) throw new Error(`cell ${cellName(row.number, column)} is damaged`);
    if (text !== '') row.cells[column] = text;
    if (hasFormula && type === 'n' && !isUnsaved) this.calculated.add(column);
    if (hasFormula && workbook.asksToCalculate) {
      const zeros = this.zeros.has(column) ? this.zeros.get(column) : new Set<number>();
      this.zeros.set(column, type === 'n' && value === '0' ? zeros?.add(row.number) : undefined);
    }
    this.column = column;
    this.cell = undefined;
    this.hasFormula = false;
  }
}

/** With `wantedRows`, it stops soon after that many filled rows. */
export async function readSheet(workbook: Workbook, { part }: SheetEntry, wantedRows = Infinity): Promise<Sheet> {
  const reader = new SheetReader(workbook, wantedRows);
  await readXml(workbook.archive, part, reader);
  const placeholders: Sheet['placeholders'] = new Map();
  for (const [column, rows] of reader.zeros) if (rows) placeholders.set(column, rows);
  return { rows: reader.rows, merges: reader.merges, placeholders, calculated: reader.calculated };
}
