// Tables that only their own software reads rightly, and the commands that pipe them in as Arrow.
import { UsageError } from '../../model/errors.js';
import { servesPython } from '../../model/options/spelling.js';
import { shellWord } from '../../model/text.js';

/** The Python packages to install, the modules to import, and a Polars frame of what is at `sys.argv[1]`. */
const READERS = {
  Delta: [
    'polars deltalake',
    'polars, deltalake as d',
    // Polars' own read_delta fails on mapped columns.
    "polars.DataFrame(d.QueryBuilder().register('t', d.DeltaTable(sys.argv[1])).execute('SELECT * FROM t'))",
  ],
  Iceberg: ['polars pyarrow pyiceberg', 'polars', 'polars.scan_iceberg(sys.argv[1]).collect()'],
  Hudi: ['polars hudi', 'polars, hudi', 'polars.from_arrow(hudi.HudiTable(sys.argv[1]).read())'],
  SQLite: [
    'polars',
    'polars, sqlite3',
    'polars.read_database(sys.argv[2], sqlite3.connect(sys.argv[1]), infer_schema_length=None)',
  ],
  DuckDB: ['polars pyarrow duckdb', 'duckdb', 'duckdb.connect(sys.argv[1], True).sql(sys.argv[2]).pl()'],
};

export type TableKind = keyof typeof READERS;

/** Python takes the table itself. */
const IN_PYTHON: Record<TableKind, string> = {
  Delta: 'deltalake.DeltaTable(path)',
  Iceberg: 'polars.scan_iceberg(path)',
  Hudi: 'polars.from_arrow(hudi.HudiTable(path).read())',
  SQLite: 'pandas.read_sql(query, sqlite3.connect(path))',
  DuckDB: 'duckdb.connect(path).sql(query)',
};

export function howToPipe(kind: TableKind, ...words: string[]): string {
  if (servesPython()) return `In place of the path, pass ${IN_PYTHON[kind]}.`;
  const [packages, modules, frame] = READERS[kind];
  const python = `python -c "import sys, ${modules}; ${frame}.write_ipc_stream(sys.stdout.buffer)"`;
  const command = `${python} ${words.map(shellWord).join(' ')} | basketmill mine - ...`;
  return `Pipe the table in as Arrow, after pip install ${packages}:\n  ${command}`;
}

/** `start` is the first bytes of the file, a character each. */
export function refuseDatabase(start: string, name: string): void {
  const isDuckDb = start.startsWith('DUCK', 8) && start.startsWith('\0\0\0\0', 16);
  const kind = start.startsWith('SQLite format 3\0') ? 'SQLite' : isDuckDb ? 'DuckDB' : undefined;
  if (kind) throw new UsageError(`${name} is a ${kind} database. ${howToPipe(kind, name, 'SELECT * FROM orders')}`);
}
