// Rules as the explorer's page carries them. browser/rule-set.ts unpacks them.
import { deflateSync } from 'node:zlib';
import { MEASURES } from '../../model/results/measures.js';
import type { Rule } from '../../model/results/results.js';
import { setMarks, spellItem } from '../formats.js';
import type { PackedRules } from './browser/rule-set.js';

const pack = (array: Uint32Array | Float64Array): string => deflateSync(array, { level: 3 }).toString('base64');

/** Every rule has the same measures, and there is at least one rule. */
export function packRules(rules: Rule[], approximate: boolean): PackedRules {
  const sides = rules.flatMap(({ antecedent, consequent }) => [antecedent, consequent]);
  const listed = sides.flat();
  const names = [...new Set(listed)].sort(new Intl.Collator('en', { numeric: true }).compare);
  const numbers = new Map(names.map((name, number) => [name, number]));
  const measures = (['count', ...MEASURES] as const).filter((name) => rules[0][name] !== undefined);
  return {
    names,
    sideSizes: pack(new Uint32Array(sides.map(({ length }) => length))),
    items: pack(new Uint32Array(listed.map((name) => numbers.get(name) as number))),
    columns: measures.map((name) => [name, pack(new Float64Array(rules.map((rule) => rule[name] as number)))]),
    csv: { names: names.map((name) => spellItem(name, 'csv')), marks: setMarks('csv'), approximate },
  };
}
