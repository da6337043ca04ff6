// The Python client from frame to frame, beside the command on the same rows as Parquet, and beside its peers.
import { basketmill, contest, heading, type Miner, row, show, times } from './contest.js';
import { chosen, MANY_BASKETS } from './setup.js';
import { BY_BASKET, caseOf, pythonOrNotice, stemOf } from './stored-baskets.js';

const TARGET = 1.3;

function fromFrame(python: string, name: string): Miner {
  return {
    name,
    command: ({ path, minCount }, output) => [python, 'bench/peers/frames.py', name, path, `${minCount}`, output],
    ownSeconds: (stderr) => Number(/^seconds (.*)/m.exec(stderr)?.[1]),
    isPeer: name !== 'basketmill',
  };
}

export async function frames(): Promise<void> {
  const python = pythonOrNotice();
  if (!python) return;
  heading('rows', 'the command', 'from a frame', 'over the command', 'target', 'rusket', 'mlxtend');
  for (const variant of ['generated', 'grouped', 'text-grouped'].filter(chosen)) {
    const miners = [
      basketmill('the command', ...BY_BASKET),
      ...['basketmill', 'rusket', 'mlxtend'].map((name) => fromFrame(python, name)),
    ];
    const problem = caseOf(`${stemOf(python, MANY_BASKETS, variant)}.parquet`);
    const [command, ours, ...peers] = await contest(problem, miners);
    const ratio = ours.seconds / command.seconds;
    const verdict = `${TARGET}×, ${ratio <= TARGET ? 'met' : 'missed'}`;
    const judged = command.failure || ours.failure ? ['', ''] : [times(ratio), verdict];
    row(variant, show(command), show(ours), ...judged, ...peers.map(show));
  }
}
