// The table of options, as the build sees it.
import { build } from 'esbuild';

export const NOTICE = 'The build writes this file from src/model/options/table.ts.';

const contents = ['table', 'lookup', 'describe', 'choices'].map((name) => `export * from './${name}.ts';`).join('');
const stdin = { contents, resolveDir: 'src/model/options' };
const { outputFiles } = await build({ stdin, bundle: true, format: 'esm', write: false });

export const { BINARY_FORMATS, OPTION_GROUPS, OPTIONS, describeOption, nameIn, optionsOf, partsOf } = await import(
  `data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`
);

export const rowsOf = (command, frontEnd) => [...optionsOf(command, frontEnd).values()];
export const quoted = (choices) => choices.map((choice) => JSON.stringify(choice));

const TEXTS = 'string | readonly string[]';
/** The type of each kind of value in TypeScript, in Python, and in the reference. */
export const TYPES = {
  toggle: ['boolean', 'bool', 'on or off'],
  number: ['number', 'float', 'number'],
  whole: ['number', 'int', 'whole number'],
  seconds: ['number', 'float', 'number'],
  duration: ['number | string', 'float | str | timedelta', 'duration'],
  share: ['number | string', 'Share', 'share'],
  size: ['number | string', 'int | str', 'size'],
  measure: ["Measure | 'value' | 'ratio'", 'str', 'measure'],
  text: ['string', 'str', 'text'],
  path: ['string', 'Path', 'path'],
  table: ['string', 'Table', 'table'],
  itemsets: ['GivenItemsets', 'Table', 'table'],
  rules: ['GivenRules', 'Table', 'table'],
  items: ['readonly string[]', 'Items', 'list'],
  input: ['OtherInput', 'Table', 'input'],
  list: [TEXTS, 'Items', 'list'],
  commaList: [TEXTS, 'Items', 'list'],
  cells: [TEXTS, 'Items', 'list'],
  measures: ["'all' | Measure | readonly Measure[]", 'str | Collection[str]', 'list'],
  conditions: ['Record<string, Wanted>', 'Mapping[str, Any]', 'by column'],
  bins: ['number | Record<string, number>', 'int | Mapping[str, int]', 'by column'],
  cuts: ['Record<string, readonly number[]>', 'Mapping[str, Collection[float]]', 'by column'],
  bounds: ['Partial<Record<Measure, number>>', 'Mapping[str, float]', 'by measure'],
  settings: ['Record<string, string>', 'Mapping[str, str]', 'by name'],
  output: ['string | ByteStream', undefined, 'path'],
  signal: ['AbortSignal', undefined, '`AbortSignal`'],
  progress: ['(progress: Progress) => void', undefined, 'function'],
};
