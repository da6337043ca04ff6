// What a row of the table of options can say.

/**
 * A command, and the functions that do the same. `benchJob` and `tuneJob` are those two with a job of the user's,
 * `recommendOne` is for one basket, `run` is also `createContext`, and the last three are a context's methods.
 */
export type Command =
  | ('mine' | 'rules' | 'recommend' | 'evaluate' | 'baskets' | 'inspect' | 'aliases' | 'bench' | 'tune' | 'generate')
  | (
      | 'count'
      | 'compare'
      | 'sequences'
      | 'prepare'
      | 'run'
      | 'benchJob'
      | 'tuneJob'
      | 'recommendOne'
      | 'contextBaskets'
      | 'contextRecords'
      | 'contextTextFile'
    );

/** `library` is the JavaScript functions that return their rows, and `writer` those that write them. */
export type FrontEnd = 'cli' | 'library' | 'writer' | 'python';

export type Kind =
  | ('toggle' | 'number' | 'whole' | 'seconds' | 'duration' | 'share' | 'size' | 'choice' | 'measure' | 'format')
  /** In Python a `path` may be a `Path`, and a `table` also a data frame. */
  | ('text' | 'path' | 'table' | 'itemsets' | 'rules')
  /** Whatever a command takes as its own input. */
  | 'input'
  /** A `list` may be one text, and a `commaList` has commas between its values on the command line. */
  | ('items' | 'list' | 'commaList' | 'cells' | 'measures')
  | ('conditions' | 'bins' | 'cuts' | 'bounds' | 'settings' | 'output' | 'signal' | 'progress');

export interface ValueType {
  kind: Kind;
  least?: number;
  most?: number;
  choices?: readonly string[];
  /** Whether it takes several such values, each of which is tried. */
  several?: boolean;
}

export interface Option extends ValueType {
  /** As JavaScript spells it. */
  name: string;
  commands: readonly Command[];
  /** One line, in which `{name}` stands for another option. */
  help: string;
  default?: string | number | boolean;
  /** In words, a default that is no single value. */
  otherwise?: string;
  required?: boolean;
  /** By default, all. */
  frontEnds?: readonly FrontEnd[];
  /** For a flag that is not the name with dashes. */
  flag?: string;
  /** What other miners call it, for the message that refuses such a name. */
  elsewhere?: readonly string[];
}

export function row(
  name: string,
  type: Kind | ValueType,
  commands: readonly Command[],
  help: string,
  more: Partial<Option> = {},
): Option {
  return { name, ...(typeof type === 'string' ? { kind: type } : type), commands, help, ...more };
}

export const whole = (least: number, most?: number): ValueType => ({ kind: 'whole', least, most });
export const choice = (...choices: string[]): ValueType => ({ kind: 'choice', choices });
export const format = (...choices: string[]): ValueType => ({ kind: 'format', choices });
export const several = (type: ValueType): ValueType => ({ ...type, several: true });

/** The part of a Node writable stream, such as `process.stdout`, that results are written through. */
export interface ByteStream {
  write(bytes: Uint8Array, done: (error?: Error | null) => void): unknown;
}

/** Paths, baskets, prepared baskets or a dataset. */
export type OtherInput = string | readonly Iterable<string | number>[] | { close(): unknown } | { partitions: number };

export type Values = string | number | readonly (string | number)[];
export type Order = '<' | '<=' | '>' | '>=';

/** A column's wanted values, or conditions that must all hold, as in `{ '>': 0, '!=': [7, 9] }`. */
export type Wanted = Values | Partial<Record<'=' | '!=', Values> & Record<Order, string | number>>;
