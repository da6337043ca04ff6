// Rules as the typed arrays that a recommender needs: from parts of a saved file, or from objects.
import type { Measure } from '../../model/results/measures.js';
import { type AnyRule, numberOf, type RulePart, TIE_BREAKERS } from '../../model/results/rule-list.js';
import { type Rows, RowsBuilder } from '../../model/rows.js';
import { Kernel } from '../../wasm/kernel.js';
import { derivedMeasure, KNOWN_MEASURES } from '../../wasm/rules/derived-measures.js';
import { RuleLineReader } from '../../wasm/rules/saved-rules.js';
import { lineBlocks } from '../formats/text-records.js';
import type { FileRange } from '../sources/files.js';

function readRange(kernel: Kernel, range: FileRange, sortBy: Measure): RulePart {
  const wanted = [...new Set([...KNOWN_MEASURES, sortBy])];
  const sortAt = wanted.indexOf(sortBy);
  const reader = new RuleLineReader(kernel, wanted);
  const [counts, confidences, lifts, values]: number[][] = [[], [], [], []];
  for (const { bytes } of lineBlocks(range)) {
    if (!bytes) throw new SyntaxError('A line is too long.');
    const numbers = reader.read(bytes) as number[];
    for (let at = 0; at < numbers.length; at += wanted.length) {
      const [count, support, confidence, lift] = [numbers[at], numbers[at + 1], numbers[at + 2], numbers[at + 3]];
      counts.push(count);
      confidences.push(confidence);
      lifts.push(lift);
      values.push(numbers[at + sortAt] ?? derivedMeasure(sortBy, { count, support, confidence, lift }));
    }
  }
  const [count, confidence, lift, value] = [counts, confidences, lifts, values].map((list) => new Float64Array(list));
  return { ...reader.sides(), count, confidence, lift, value };
}

/** `null` if a line is not as basketmill writes it. Such a file is for the parser, which also words the errors. */
export function readRulePart(range: FileRange, sortBy: Measure): RulePart | null {
  try {
    return Kernel.use((kernel) => readRange(kernel, range, sortBy));
  } catch (error) {
    if (error instanceof SyntaxError) return null;
    throw error;
  }
}

export function partOfRules(rules: readonly AnyRule[], sortBy: string): RulePart {
  const ids = new Map<string, number>();
  const side = (name: 'antecedent' | 'consequent'): Rows => {
    const builder = new RowsBuilder();
    for (const rule of rules) {
      for (const item of rule[name]) builder.push(ids.get(item) ?? ids.set(item, ids.size).size - 1);
      builder.endRow();
    }
    return builder.take();
  };
  const [antecedents, consequents] = [side('antecedent'), side('consequent')];
  const [confidence, lift, count, value] = [...TIE_BREAKERS, sortBy].map((name) =>
    Float64Array.from(rules, (rule) => numberOf(rule, name)),
  );
  return { names: [...ids.keys()], antecedents, consequents, count, confidence, lift, value };
}
