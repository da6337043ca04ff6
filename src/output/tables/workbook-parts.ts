// The XML of a workbook with one sheet, but for that sheet's rows.
import type { Column } from './table.js';

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const MEDIA = 'application/vnd.openxmlformats-';

export const SHEET_PATH = 'xl/worksheets/sheet1.xml';
export const HEADING_STYLE = 1;
/** The format `@`, and a quote prefix, keep a cell text even after someone has edited it. */
export const TEXT_STYLE = 2;

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '\r': '&#13;' };

/** What XML cannot hold is written as `_xHHHH_`, and so is the start of any text that looks like that. */
export function escapeCell(text: string): string {
  return text.replace(
    /[&<>]|[^\t\n -\ufffd]|_(?=x[\da-f]{4}_)/gi,
    (found) => ENTITIES[found] ?? `_x${found.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`,
  );
}

function relationships(targets: [type: string, target: string][]): string {
  const each = targets.map(
    ([type, target], index) => `<Relationship Id="rId${index + 1}" Type="${RELATIONS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join('')}</Relationships>`;
}

function contentTypes(): string {
  const override = (path: string, type: string): string =>
    `<Override PartName="/${path}" ContentType="${MEDIA}officedocument.spreadsheetml.${type}+xml"/>`;
  return `<Types xmlns="${SCHEMAS}/package/2006/content-types">
<Default Extension="rels" ContentType="${MEDIA}package.relationships+xml"/>
<Default Extension="xml" ContentType="application/xml"/>
${override('xl/workbook.xml', 'sheet.main')}${override('xl/styles.xml', 'styles')}${override(SHEET_PATH, 'worksheet')}
</Types>`;
}

function styles(): string {
  const font = (weight: string): string => `<font>${weight}<sz val="11"/><name val="Calibri"/></font>`;
  const fill = (pattern: string): string => `<fill><patternFill patternType="${pattern}"/></fill>`;
  const format = (number: number, fontId: number, more: string): string =>
    `<xf numFmtId="${number}" fontId="${fontId}" fillId="0" borderId="0" ${more}/>`;
  return `<styleSheet xmlns="${MAIN}">
<fonts count="2">${font('')}${font('<b/>')}</fonts>
<fills count="2">${fill('none')}${fill('gray125')}</fills>
<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
<cellStyleXfs count="1">${format(0, 0, '')}</cellStyleXfs>
<cellXfs count="3">${format(0, 0, 'xfId="0"')}${format(0, 1, 'xfId="0" applyFont="1"')}
${format(49, 0, 'xfId="0" applyNumberFormat="1" quotePrefix="1"')}</cellXfs>
<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles>
</styleSheet>`;
}

function columnLetters(index: number): string {
  return (index < 26 ? '' : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}

/** Every part but the sheet, by its path. The title is a plain word. */
export function otherParts(title: string, columns: Column[], rows: number): [path: string, xml: string][] {
  const range = `'${title}'!$A$1:$${columnLetters(columns.length - 1)}$${rows + 1}`;
  const workbook = `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}"><bookViews><workbookView/></bookViews>
<sheets><sheet name="${title}" sheetId="1" r:id="rId1"/></sheets>
<definedNames><definedName name="_xlnm._FilterDatabase" localSheetId="0" hidden="1">${range}</definedName></definedNames>
</workbook>`;
  const parts = {
    '[Content_Types].xml': contentTypes(),
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/workbook.xml': workbook,
    'xl/_rels/workbook.xml.rels': relationships([
      ['worksheet', SHEET_PATH.slice('xl/'.length)],
      ['styles', 'styles.xml'],
    ]),
    'xl/styles.xml': styles(),
  };
  return Object.entries(parts).map(([path, xml]) => [path, DECLARATION + xml]);
}

/** What stands before and after the rows. The first is frozen, and has a filter for each column. */
export function aroundRows(columns: Column[], rows: number): [head: string, foot: string] {
  const range = `A1:${columnLetters(columns.length - 1)}${rows + 1}`;
  const widths = columns.map(({ name, type }, index) => {
    const width = Math.min(
      60,
      Math.max(type === 'items' || type === 'events' ? 40 : type === 'text' ? 20 : 12, name.length + 4),
    );
    return `<col min="${index + 1}" max="${index + 1}" width="${width}" customWidth="1"/>`;
  });
  const head = `${DECLARATION}<worksheet xmlns="${MAIN}"><dimension ref="${range}"/>
<sheetViews><sheetView workbookViewId="0">
<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>
<cols>${widths.join('')}</cols><sheetData>`;
  return [head, `</sheetData><autoFilter ref="${range}"/></worksheet>`];
}
