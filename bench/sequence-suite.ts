// Sequential patterns beside LCMseq and cSPADE, and in a small budget. The peers get their input ready-made, with
// numbers for items, and only their search is timed.
import { execFileSync } from 'node:child_process';
import { appendFileSync, existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { parse } from 'csv-parse/sync';
import { groupBy, sumOf } from '../src/model/arrays.js';
import { Random } from '../src/model/random.js';
import { formatCount, shellWord } from '../src/model/text.js';
import { contest, heading, lead, type Miner, row, show, speedup, times } from './contest.js';
import { digestLines } from './digest.js';
import { type Case, CLI, chosen, notice, publicCases, settings, withUsualStart } from './setup.js';

const AGAINST_LCM = { mean: 3, least: 1.5 };
const AGAINST_SPADE = 8;
const MOST_OF_A_TENTH = 15;
const BUDGET = { flag: '256M', bytes: 256 * 2 ** 20 + 150e6 };

const verdict = (target: string, isMet: boolean): string => `${target}, ${isMet ? 'met' : 'missed'}`;
const wordsOf = (text: string): string[] => text.match(/"[^"]*"|\S+/g)?.map((word) => word.replaceAll('"', '')) ?? [];

function ours(flags: string[], path?: string): Miner {
  return {
    name: 'basketmill',
    path,
    command: ({ path, minCount }, output) => [
      ...[process.execPath, CLI, 'sequences', path, '--min-count', `${minCount}`, ...flags],
      ...['--workers', '2', '--format', 'spmf', '--output', output],
    ],
    digest: (output) => digestLines(output, (line) => line.replace('#SUP: ', '').split(' -1 ').map(wordsOf)),
  };
}

function lcmSeq(program: string, { path }: Case): Miner {
  const plain = join(settings.workloads, `${basename(path)}.plain`);
  writeFileSync(plain, readFileSync(path, 'utf8').replace(/ -[12]/g, ''));
  // It prints the empty pattern too.
  const partsOf = (line: string): string[][] =>
    /^\s*\(/.test(line) ? [] : (line.match(/\d+/g) ?? []).map((word) => [word]);
  return {
    name: 'LCMseq',
    path: plain,
    command: ({ path, minCount }, output) => [program, 'Cf', path, `${minCount}`, output],
    digest: (output) => digestLines(output, partsOf),
    isPeer: true,
  };
}

/** Writes the table as cSPADE wants it, and gives its number of sequences and what makes a miner of further flags. */
function cSpade(folder: string, path: string): [sequences: number, (flags: string[]) => Miner] {
  const rows: Record<string, string>[] = parse(readFileSync(path), { columns: true });
  const items = [...new Set(rows.map((each) => each.product_category.trim()))].filter(Boolean);
  const households = groupBy(rows, (each) => each.household_id);
  const lines = households.flatMap((own, household) =>
    groupBy(
      own.toSorted((a, b) => Number(a.day) - Number(b.day)),
      (each) => each.day,
    ).flatMap((event) => {
      const numbers = [...new Set(event.map((each) => items.indexOf(each.product_category.trim())))].filter(
        (item) => item >= 0,
      );
      return numbers.length > 0
        ? `${household + 1} ${event[0].day} ${numbers.length} ${numbers.sort((a, b) => a - b).join(' ')}\n`
        : [];
    }),
  );
  const [stem, cwd] = ['cspade', settings.workloads];
  writeFileSync(join(cwd, `${stem}.asc`), lines.join(''));
  const run = (program: string, ...args: string[]) =>
    execFileSync(resolve(folder, program), args, { cwd, stdio: 'ignore' });
  run('makebin', `${stem}.asc`, `${stem}.data`);
  run('getconf', '-i', stem, '-o', stem);
  run('exttpose', '-i', stem, '-o', stem, '-p', '1', '-l', '-x', '-s', '0');
  const sequences = new Set(lines.map((line) => line.split(' ')[0])).size;
  const partsOf = (line: string): string[][] => {
    const [, events, count] = /^([\d >-]+) -- (\d+)/.exec(line) ?? [];
    return events
      ? [...events.split('->').map((event) => wordsOf(event).map((item) => items[Number(item)])), [count]]
      : [];
  };
  const minerOf = (flags: string[]): Miner => ({
    name: 'cSPADE',
    command: ({ minCount }, output) => {
      const search = [
        resolve(folder, 'spade'),
        '-i',
        stem,
        '-s',
        `${(minCount - 0.25) / sequences}`,
        '-e',
        '1',
        '-r',
        '-o',
        ...flags,
      ];
      return [
        'sh',
        '-c',
        `cd ${shellWord(cwd)} && exec ${search.map(shellWord).join(' ')} > ${shellWord(resolve(output))}`,
      ];
    },
    digest: (output) => digestLines(output, partsOf),
    isPeer: true,
  });
  return [households.length, minerOf];
}

async function besideLcmSeq(program: string): Promise<void> {
  heading('case', 'patterns', 'basketmill', 'LCMseq', 'speed-up', 'target');
  const cases = publicCases(['SIGN.txt', 37], ['LEVIATHAN.txt', 59], ['BMS1.txt', 36], ['kosarak_25k.dat', 30]);
  const ratios: number[] = [];
  for (const problem of cases) {
    const [own, peer] = await contest(problem, [ours([]), lcmSeq(program, problem)]);
    const ratio = speedup(own, [peer]);
    ratios.push(ratio);
    const target = verdict(`${AGAINST_LCM.least}×`, ratio >= AGAINST_LCM.least);
    row(problem.name, formatCount(own.itemsets ?? 0), show(own), show(peer), lead(ratio), target);
  }
  if (ratios.length === 0) return;
  const mean = Math.exp(sumOf(ratios.map(Math.log)) / ratios.length);
  row('geometric mean', '', '', '', lead(mean), verdict(`${AGAINST_LCM.mean}×`, mean >= AGAINST_LCM.mean));
}

async function besideCSpade(folder: string): Promise<void> {
  for (const journey of publicCases(['journey.csv', 0])) {
    heading('journey.csv, by household and day', 'patterns', 'basketmill', 'cSPADE', 'speed-up', 'target');
    const [sequences, spade] = cSpade(folder, journey.path);
    const columns = ['--sequence', 'household_id', '--time', 'day', '--items', 'product_category'];
    for (const [percent, gap] of [[1], [0.2, 30]]) {
      const [ownFlags, peerFlags] = ['--max-gap', '-u'].map((flag) => (gap ? [flag, `${gap}`] : []));
      const problem = { ...journey, minCount: Math.ceil((sequences * percent) / 100) };
      const [own, peer] = await contest(problem, [ours([...columns, ...ownFlags]), spade(peerFlags)]);
      const ratio = speedup(own, [peer]);
      const target = verdict(`${AGAINST_SPADE}×`, ratio >= AGAINST_SPADE);
      const name = `${percent}%${gap ? `, \`--max-gap ${gap}\`` : ''}`;
      row(name, formatCount(own.itemsets ?? 0), show(own), show(peer), lead(ratio), target);
    }
  }
}

/** Synthetic orders, day after day: 30 rows a customer, and a third of the products follow from one bought before. */
function ordersOf(customers: number): string {
  const path = join(settings.workloads, `orders-of-${customers}.csv`);
  if (existsSync(path)) return path;
  const [random, lastBought] = [new Random(1, 0), new Uint16Array(customers)];
  const [days, products] = [360, 5000];
  writeFileSync(`${path}.part`, 'customer,date,product\n');
  for (let day = 0; day < days; day++) {
    const date = new Date(Date.UTC(2024, 0, 1 + day)).toISOString().slice(0, 10);
    const lines: string[] = [];
    while (lines.length < (30 * customers) / days) {
      const customer = Math.floor(customers * random.uniform());
      do {
        const isFollowing = random.uniform() < 1 / 3;
        lastBought[customer] = isFollowing
          ? (7 * lastBought[customer] + 1) % products
          : products * random.uniform() ** 3;
        lines.push(`${customer},${date},p${lastBought[customer]}\n`);
      } while (random.uniform() < 2 / 3);
    }
    appendFileSync(`${path}.part`, lines.join(''));
  }
  renameSync(`${path}.part`, path);
  return path;
}

async function inSmallBudget(): Promise<void> {
  heading(
    'synthetic orders at 0.5%',
    'patterns',
    '3 M rows',
    '30 M rows',
    'ratio',
    'target',
    'within 256 MiB and 150 MB',
  );
  const columns = ['--sequence', 'customer', '--time', 'date', '--items', 'product', '--memory', BUDGET.flag];
  for (const limits of [[], ['--max-gap', '30d']]) {
    const scores = [];
    for (const customers of [100_000, 1_000_000]) {
      const problem = { name: 'orders', path: ordersOf(customers), separator: ',', minCount: customers / 200 } as const;
      scores.push(...(await contest(problem, [ours([...columns, ...limits])])));
    }
    const [tenth, whole] = scores;
    const ratio = whole.seconds / tenth.seconds;
    const verdicts = [
      verdict(`${MOST_OF_A_TENTH}×`, ratio <= MOST_OF_A_TENTH),
      whole.bytes <= BUDGET.bytes ? 'met' : 'missed',
    ];
    const name = limits.length > 0 ? `\`${limits.join(' ')}\`` : 'no limits';
    row(name, formatCount(whole.itemsets ?? 0), show(tenth), show(whole), times(ratio), ...verdicts);
  }
}

export async function sequences(): Promise<void> {
  withUsualStart();
  if (settings.lcmseq) await besideLcmSeq(settings.lcmseq);
  else notice('Skipping what needs LCMseq: pass its path with --lcmseq.');
  console.log();
  if (settings.cspade) await besideCSpade(settings.cspade);
  else notice('Skipping what needs cSPADE: pass the folder of its programs with --cspade.');
  console.log();
  if (chosen('orders')) await inSmallBudget();
}
