// Turns a nested record into a row, in one walk that enters only the fields in use.
import { option } from '../../model/options/spelling.js';
import type { Cell } from '../../wasm/read/columns/columns.js';
import { BadRecord } from '../bad-rows.js';
import type { Document, Value } from '../json-parser.js';
import { foldCase, type PlannedColumn } from './fields.js';

interface Route {
  column: number | undefined;
  /** A column in use lies below this path. */
  leadsOn: boolean;
}

const MOST_CACHED_ROUTES = 50_000;

export class CellPicker {
  private readonly indexes = new Map<string, number>();
  private readonly parents = new Set<string>();
  private readonly routes = new Map<string, Route>();

  constructor(private readonly columns: PlannedColumn[]) {
    columns.forEach(({ name, use }, index) => {
      if (use === 'unused') return;
      const path = foldCase(name);
      this.indexes.set(path, index);
      for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1))
        this.parents.add(path.slice(0, dot));
    });
  }

  /** The column in use that a path fills. */
  columnOf(path: string): number | undefined {
    return this.routeOf(path).column;
  }

  cellsOf(document: Document): Cell[] {
    const cells: Cell[] = this.columns.map(() => undefined);
    this.walk(document, '', false, cells);
    return cells;
  }

  private routeOf(path: string): Route {
    let route = this.routes.get(path);
    if (!route) {
      const folded = foldCase(path);
      route = { column: this.indexes.get(folded), leadsOn: this.parents.has(folded) };
      if (this.routes.size < MOST_CACHED_ROUTES) this.routes.set(path, route);
    }
    return route;
  }

  private walk(value: Value, prefix: string, inList: boolean, cells: Cell[]): void {
    if (Array.isArray(value)) for (const element of value) this.walk(element, prefix, true, cells);
    if (!(value instanceof Map)) return;
    for (const [key, child] of value) {
      const path = prefix + key;
      const { column, leadsOn } = this.routeOf(path);
      if (leadsOn) this.walk(child, `${path}.`, inList, cells);
      if (column === undefined || child === null) continue;
      const { name, use } = this.columns[column];
      const ownKey = name.slice(prefix.length);
      // Where a record has both spellings, the one that the user typed is meant.
      if (use === 'named' && key !== ownKey && value.has(ownKey)) continue;
      const earlier = cells[column];
      if (earlier !== undefined && !(inList && Array.isArray(earlier))) {
        throw new BadRecord(`two fields answer to the name ${name}`, 'Rename one');
      }
      if (typeof child === 'string' && !inList) cells[column] = child;
      else cells[column] = addItems(earlier ?? [], child, path, use);
    }
  }
}

function addItems(items: string[], value: Value, path: string, use: PlannedColumn['use']): string[] {
  for (const element of Array.isArray(value) ? value : [value]) {
    if (typeof element === 'string') items.push(element);
    else if (element !== null && use !== 'ignored') throw use === 'record' ? tooDeep(path) : nestedItem(element, path);
  }
  return items;
}

function tooDeep(path: string): BadRecord {
  return new BadRecord(`${path} holds lists or objects, where text is expected`, `Leave it out with ignore: '${path}'`);
}

function nestedItem(value: Value[] | Document, path: string): BadRecord {
  if (Array.isArray(value)) {
    const cure = `Flatten it, or name another field with ${option('items')}`;
    return new BadRecord(`${path} holds a list inside a list, where an item is expected`, cure);
  }
  const paths = [...value.keys()].slice(0, 8).map((key) => `${path}.${key}`);
  const cure = `Name one of its fields by a dotted path (${paths.join(', ') || `${path}.FIELD`})`;
  return new BadRecord(`${path} holds an object, where an item is expected`, cure);
}
