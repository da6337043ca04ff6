import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { race } from '../../src/measure/rounds.js';
import { rowsOf, thisMachine } from '../../src/measure/rows.js';
import { checkAgreement } from '../../src/measure/sweep.js';
import { findings, formatSweep } from '../../src/measure/sweep-lines.js';
import { renderSweep } from '../../src/measure/sweep-page.js';

const PROVENANCE = { input: ['a.txt'], master: null, date: '2000-01-01', basketmill: '1', machine: thisMachine() };

function cell(options, times, { digest = 'same', ...more } = {}) {
  const summary = { baskets: 10, rows: 5, partitions: 2, workers: 1, approximate: false, stages: [], ...more };
  return {
    share: 1,
    trial: { input: [], options: { support: '1%', algorithm: 'son', partitions: 2, workers: 1, ...options } },
    runs: times.map((milliseconds) => ({ status: 'ok', milliseconds, peakMemory: milliseconds, digest, summary })),
  };
}

const rows = (...cells) => rowsOf(cells, PROVENANCE);

describe('a row', () => {
  test('has the statistics of its runs', async () => {
    const [row] = await rows(cell({}, [130, 100, 110]));
    expect(row).toMatchObject({ medianMs: 110, spreadMs: 10, minMs: 100, maxMs: 130, peakMemoryBytes: 130 });
    // The standard error is 8.819, and Student's t is 4.303 at two degrees of freedom.
    expect(row.marginMs).toBeCloseTo(37.95, 1);
  });

  test('is compared only with the same setting on the fewest workers', async () => {
    const all = await rows(cell({ workers: 8 }, [100]), cell({ workers: 2 }, [300]), cell({ partitions: 4 }, [900]));
    expect(all.map(({ speedup, efficiency }) => [speedup, efficiency])).toEqual([
      [3, 0.75],
      [1, 1],
      [1, 1],
    ]);
  });

  test('has the skew of its longest stage, and only shuffled bytes', async () => {
    const stage = (shuffles, ...ends) => ({
      shuffles,
      start: 0,
      end: Math.max(...ends),
      tasks: ends.map((end) => ({ start: 0, end, bytesOut: 7 })),
    });
    const [row] = await rows(cell({}, [100], { stages: [stage(true, 5, 5), stage(false, 10, 10, 40)] }));
    expect(row).toMatchObject({ skew: 2, shuffledBytes: 14 });
  });

  test('has no median once its cell has timed out', async () => {
    const [row] = await rows({ ...cell({}, [100]), ended: { status: 'timeout' } });
    expect(row).toMatchObject({ status: 'timeout', medianMs: null, timesMs: [100] });
  });
});

describe('the finding', () => {
  test.each([
    [[100, 101, 102], 'its lead of 100 ms over apriori with 2 partitions on 1 worker exceeds the noise'],
    [[120, 190, 260], 'is within the noise'],
    [[100], 'one run cannot tell'],
  ])('weighs the lead of %j against the noise', async (times, verdict) => {
    const [finding] = findings(await rows(cell({ algorithm: 'apriori' }, [200, 201, 202]), cell({}, times)));
    expect(finding).toContain('the best setting is son with 2 partitions on 1 worker');
    expect(finding).toContain(verdict);
  });

  test('lets neither an estimate nor an easier threshold win', async () => {
    const estimate = cell({ algorithm: 'sample' }, [1], { approximate: true });
    expect(findings(await rows(estimate, cell({}, [50]), cell({ support: '9%' }, [2])))).toEqual([
      expect.stringMatching(/^At --support 1%, the only exact setting measured is son/),
      expect.stringMatching(/^At --support 9%/),
    ]);
  });
});

test('exact runs must agree at one threshold, and others need not', () => {
  const estimate = cell({ algorithm: 'sample' }, [1], { approximate: true, digest: 'estimate' });
  const verified = cell({ algorithm: 'sample', verify: true }, [1], { digest: 'one missing' });
  const agreeing = [cell({}, [1]), estimate, verified, cell({ support: '2%' }, [1], { digest: 'fewer' })];
  expect(() => checkAgreement(agreeing)).not.toThrow();
  const wrong = cell({ algorithm: 'pcy' }, [1], { digest: 'wrong', rows: 4 });
  expect(() => checkAgreement([...agreeing, wrong])).toThrow(
    /DISAGREE at --support 1%:\n {2}son.*\n {2}pcy.*4 itemsets/,
  );
});

test('text that looks like a formula or markup stays text', async () => {
  const failed = await rows({ ...cell({}, []), ended: { status: 'failed', error: '=1+1, "or" so' } });
  expect(parse(formatSweep(failed, 'csv'), { columns: true })[0].error).toBe(`'=1+1, "or" so`);
  expect(await renderSweep('</title><b>', failed, ['</script><b>'])).not.toContain('<b>');
});

test.each([
  ['a clear lead', [100, 101, 102], true],
  ['a noisy lead', [60, 100, 199], false],
  ['a lead of 2%', [197, 197, 197], false],
  ['one lucky run', [100], false],
])('tune judges %s', async (_, times, overtakes) => {
  const challenger = cell({ workers: 2 }, times);
  // With the deadline past, only the runs that the cells already have are judged.
  const contest = await race(cell({}, [201, 201, 201]), [cell({ workers: 3 }, [300, 300]), challenger], 1, 0);
  expect(contest).toMatchObject({ overtakes, best: { cell: challenger } });
});
