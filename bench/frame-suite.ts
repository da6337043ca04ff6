// The Python client from frame to frame, beside the command on the same rows as Parquet, and beside its peers.
import { basketmill, contest, heading, row, show, times } from './contest.js';
import { fromFrame, pythonWith } from './peers.js';
import { chosen, MANY_BASKETS } from './setup.js';
import { BY_BASKET, caseOf, stemOf } from './stored-baskets.js';

const TARGET = 1.3;

export async function frames(): Promise<void> {
  const python = pythonWith('duckdb', 'basketmill');
  if (!python) return;
  const rivals = fromFrame('rusket', 'mlxtend');
  const miners = [basketmill('the command', ...BY_BASKET), ...fromFrame('basketmill'), ...rivals];
  heading('rows', 'the command', 'from a frame', 'over the command', 'target', ...rivals.map(({ name }) => name));
  for (const variant of ['generated', 'grouped', 'text-grouped'].filter(chosen)) {
    const problem = caseOf(`${stemOf(python, MANY_BASKETS, variant)}.parquet`);
    const [command, ours, ...peers] = await contest(problem, miners);
    const ratio = ours.seconds / command.seconds;
    const verdict = `${TARGET}×, ${ratio <= TARGET ? 'met' : 'missed'}`;
    const judged = command.failure || ours.failure ? ['', ''] : [times(ratio), verdict];
    row(variant, show(command), show(ours), ...judged, ...peers.map(show));
  }
}
