// An option in words, for the help, the types' comments, Python's docstrings and docs/options.md.
import { MEASURES } from '../results/measures.js';
import { rowOf } from './lookup.js';
import type { Kind, Option } from './rows.js';
import { asFlags, dashed, flagOf, snakeCase } from './spelling.js';

export type Language = 'flags' | 'javascript' | 'python';

const NAMES = { flags: dashed, javascript: (name: string) => name, python: snakeCase };

/** How values are written that are more than a word: as flags, and in either programming language. */
const FORMS: Partial<Record<Kind, [flags: string, code?: string]>> = {
  commaList: ['COL[,COL]'],
  cells: ['A[,B]'],
  conditions: ['COL=A[,B], COL!=A[,B], COL>X, >=, < or <=', '{"shop": ["A", "B"], "price": {">": 0, "!=": 9}}'],
  bins: ['N or COL=N', '3 or {"age": 4, "*": 3}, where "*" is all other columns'],
  cuts: ['COL=A[,B]', '{"age": [18, 65]}'],
  bounds: ['a flag for each measure', '{"lift": 2}'],
  settings: ['KEY=VALUE', '{"spark.executor.cores": "4"}'],
};

export function nameIn(language: Language, option: Option): string {
  if (language !== 'flags') return NAMES[language](option.name);
  return `--${flagOf(option)}${option.kind === 'bounds' ? '-lift' : ''}`;
}

function formIn(language: Language, option: Option): string | undefined {
  const { kind, choices, several } = option;
  if (kind === 'measure' || kind === 'measures') return (choices ?? MEASURES).map(NAMES[language]).join(', ');
  if (choices) return choices.join(', ');
  if (language !== 'flags') return FORMS[kind]?.[1];
  if (kind === 'toggle' && (option.default || option.otherwise)) return `or ${asFlags({ [option.name]: false })}`;
  return several ? 'A[,B]' : FORMS[kind]?.[0];
}

export function partsOf(language: Language, option: Option): { help: string; form?: string; usual?: unknown } {
  const mark = language === 'flags' ? '' : '`';
  const help = option.help.replace(/\{(\w+)\}/g, (_, name) => mark + nameIn(language, rowOf(name)) + mark);
  const usual = option.default === true ? 'on' : (option.default ?? option.otherwise);
  return { help, form: formIn(language, option), usual };
}

/** Its line of help, and in brackets what it takes and its default. */
export function describeOption(language: Language, option: Option): string {
  const { help, form, usual } = partsOf(language, option);
  const notes = [form, option.required && 'required', usual !== undefined && `default: ${usual}`].filter(Boolean);
  return notes.length > 0 ? `${help} (${notes.join('; ')})` : help;
}
