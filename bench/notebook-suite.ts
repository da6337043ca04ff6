// Many questions from one Python process: further thresholds, small inputs, single carts, and the first call.
import { contest, heading, type Miner, row, type Score } from './contest.js';
import { ownSeconds, pythonWith } from './peers.js';
import { chosen, MANY_BASKETS, notice, publicCases, settings } from './setup.js';
import { caseOf, load, stemOf } from './stored-baskets.js';

const RISING = Array.from({ length: 10 }, (_, step) => `${(step + 1) / 10}%`);
const ORDERS = {
  rising: RISING,
  falling: RISING.toReversed(),
  shuffled: [6, 2, 9, 4, 0, 7, 3, 8, 1, 5].map((place) => RISING[place]),
};
const SHARE_OF_LOAD = 1 / 5;
const CART_SECONDS = 0.005;
/** They give groceries.csv some 37,000 rules. */
const CART_RULES = ['10', '0.128'];

function notebook(python: string, name: string, ...words: string[]): Miner {
  const command: Miner['command'] = ({ path }, output) => [
    python,
    'bench/peers/notebook.py',
    name,
    path,
    output,
    ...words,
  ];
  return { name: [name, ...words].join(' '), command, ownSeconds };
}

const milliseconds = (seconds: number): string => `${Number((1000 * seconds).toPrecision(3))} ms`;
const shown = ({ failure, seconds }: Score): string => failure ?? milliseconds(seconds);

function judge(question: string, ours: Score, name: string, other: Score, target = other.seconds): void {
  const verdict = `${milliseconds(target)}, ${ours.seconds <= target ? 'met' : 'missed'}`;
  row(question, shown(ours), `${name}: ${shown(other)}`, ours.failure || other.failure ? '' : verdict);
}

async function furtherThresholds(python: string): Promise<void> {
  if (!chosen('thresholds') || !pythonWith('duckdb')) return;
  const problem = caseOf(`${stemOf(python, MANY_BASKETS, 'generated')}.parquet`);
  const duckdb: Miner = { name: 'DuckDB', command: ({ path }) => load(python, path), unchecked: true };
  const prepared = Object.values(ORDERS).map((order) => notebook(python, 'thresholds', 'prepared', order.join()));
  const cold = notebook(python, 'thresholds', 'cold', RISING.join());
  const [loaded, unprepared, ...scores] = await contest(problem, [duckdb, cold, ...prepared]);
  row('a threshold on 30 M rows, not prepared', shown(unprepared), '', '');
  for (const [index, order] of Object.keys(ORDERS).entries())
    judge(`ten thresholds, ${order}: each`, scores[index], "DuckDB's load", loaded, SHARE_OF_LOAD * loaded.seconds);
}

export async function notebookSuite(): Promise<void> {
  const python = pythonWith('basketmill');
  if (!python) return;
  heading('question', 'basketmill', 'beside', 'target');
  await furtherThresholds(python);
  for (const groceries of publicCases(['groceries.csv', 0])) {
    const small = { '1,000 baskets at 2%': ['1000', '0.02'], '9,835 baskets at 1%': ['9835', '0.01'] };
    for (const [question, words] of pythonWith('mlxtend') ? Object.entries(small) : []) {
      const miners = ['basketmill', 'mlxtend'].map((library) => notebook(python, 'warm', library, ...words));
      const [ours, theirs] = await contest(groceries, miners);
      judge(question, ours, 'mlxtend', theirs);
    }
    const ways = ['recommender', 'recommend'].map((how) => notebook(python, 'carts', how, ...CART_RULES));
    const [held, sent] = await contest(groceries, ways);
    const rules = Number(/^rules (\d+)/m.exec(held.stderr)?.[1]).toLocaleString('en');
    judge(`a cart by ${rules} rules`, held, 'recommend', sent, CART_SECONDS);

    const earlier = settings['baseline-python'];
    if (!earlier) notice('To compare the first call, pass a Python with an earlier basketmill with --baseline-python.');
    const firsts = [python, earlier ?? []].flat().map((each) => notebook(each, 'first', '1000', '0.02'));
    const [now, before] = await contest(groceries, firsts);
    if (before) judge('the first call of a process', now, 'the baseline', before);
    else row('the first call of a process', shown(now), '', '');
  }
}
