// What users ask for: sorted itemsets and rules. Borgelt's programs write theirs unsorted, and rules with two measures.
import { formatCount } from '../src/model/text.js';
import { basketmill, contest, heading, lead, type Miner, row, show, speedup } from './contest.js';
import { digestLines } from './digest.js';
import { borgelt, programInC } from './peers.js';
import { type Case, CLI, manyBaskets, publicCases } from './setup.js';

function ours(command: string, ...flags: string[]): Miner {
  return {
    name: 'basketmill',
    command: ({ path, minCount }, output) => [
      ...[process.execPath, CLI, command, path, '--min-count', `${minCount}`],
      ...['--workers', '2', '--output', output, ...flags],
    ],
  };
}

const numbersIn = (text: string): string[] => text.match(/\d+/g) ?? [];

/** Each reads a line as its sets of items and its count. */
const FIMI_RULE = (line: string): string[][] => line.split(/==>|\(|,/, 3).map(numbersIn);
const C_RULE = (line: string): string[][] => {
  const [consequent, antecedent, count] = line.split(/<-|\(|,/, 3).map(numbersIn);
  return [antecedent, consequent, count];
};
const csvRow =
  (sets: number) =>
  (line: string): string[][] => {
    const parts = line.split('}"');
    return parts.length > sets ? [...parts.slice(0, sets).map(numbersIn), numbersIn(parts[sets]).slice(0, 1)] : [];
  };
const C_ITEMSET = (line: string): string[][] => line.split('(').map(numbersIn);

const reading = (miner: Miner, parse: (line: string) => string[][]): Miner => ({
  ...miner,
  digest: (output) => digestLines(output, parse),
});

function rulesInC(confidence: number): Miner[] {
  const fpgrowth = programInC('fpgrowth');
  if (fpgrowth === undefined) return [];
  const command: Miner['command'] = ({ path, minCount }, output) => [
    ...[fpgrowth, '-tr', '-o', '-m2', `-s-${minCount}`, `-c${100 * confidence}`, '-v (%a, %C)', path, output],
  ];
  return [reading({ name: 'C fpgrowth', command, isPeer: true }, C_RULE)];
}

const oneConsequent = (confidence: number, format: string): Miner =>
  ours('rules', '--confidence', `${confidence}`, '--max-consequent', '1', '--format', format);

export async function results({ withManyBaskets = true } = {}): Promise<void> {
  const inC = borgelt('fpgrowth', 'eclat');
  const contests: [Case[], work: string, Miner[]][] = [
    [
      publicCases(['chess.dat', 1700]),
      'rules at 0.8, `fimi`',
      [reading(oneConsequent(0.8, 'fimi'), FIMI_RULE), ...rulesInC(0.8)],
    ],
    [
      publicCases(['T10I4D100K.dat', 10]),
      'rules at 0.5, sorted CSV',
      [reading(oneConsequent(0.5, 'csv'), csvRow(2)), ...rulesInC(0.5)],
    ],
    [
      publicCases(['retail.dat', 4]),
      'itemsets, sorted CSV',
      [reading(ours('mine', '--format', 'csv'), csvRow(1)), ...inC.map((miner) => reading(miner, C_ITEMSET))],
    ],
    [withManyBaskets ? manyBaskets(3000) : [], 'itemsets, `fimi`', [basketmill('basketmill'), ...inC]],
  ];
  heading('case', 'work', 'rows', 'basketmill', 'the faster C', 'faster than C');
  for (const [cases, work, miners] of contests) {
    for (const problem of cases) {
      const [own, ...others] = await contest(problem, miners);
      const [fastest] = others.toSorted((a, b) => a.seconds - b.seconds);
      row(
        problem.name,
        work,
        formatCount(own.itemsets ?? 0),
        show(own),
        fastest ? show(fastest) : '',
        lead(speedup(own, others)),
      );
    }
  }
}

/** More rules than fit in the budget, from more itemsets than a task can look up. */
export async function manyRules(): Promise<void> {
  heading('case', 'rules', 'sorted CSV, with --memory 256M');
  for (const problem of publicCases(['chess.dat', 1280])) {
    const { command } = ours(
      'rules',
      '--confidence',
      '0.8',
      '--max-consequent',
      '1',
      '--format',
      'csv',
      '--memory',
      '256M',
    );
    const [run] = await contest(problem, [
      { name: 'basketmill', command: (own) => command(own, '/dev/null'), unchecked: true },
    ]);
    row(problem.name, /^[\d,]+(?= rules)/m.exec(run.stderr)?.[0] ?? '', show(run));
  }
}
