import { parse } from 'csv-parse/sync';
import { Bench } from 'tinybench';
import { describe, expect, test } from 'vitest';
import { busyWarning, findings, findingsByAlgorithm } from '../../src/measure/findings.js';
import { cellsOf } from '../../src/measure/grid.js';
import { loadBetween } from '../../src/measure/load.js';
import { race } from '../../src/measure/race.js';
import { rowsOf, thisMachine } from '../../src/measure/rows.js';
import { checkAgreement } from '../../src/measure/sweep.js';
import { formatSweep } from '../../src/measure/sweep-lines.js';
import { renderSweep } from '../../src/measure/sweep-page.js';
import { timingOf } from '../../src/measure/timing.js';

const originOf = (title) => ({ command: 'bench', title, options: {} });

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
  test('has the statistics of its runs', () => {
    const [row] = rows(cell({}, [130, 100, 110]));
    expect(row).toMatchObject({ medianMs: 110, spreadMs: 10, minMs: 100, maxMs: 130, peakMemoryBytes: 130 });
    // The standard error is 8.819, and Student's t is 4.303 at two degrees of freedom.
    expect(row.marginMs).toBeCloseTo(37.95, 1);
  });

  test.each([2, 3, 4, 5, 8, 100])('of %i runs has the statistics that tinybench would give', (iterations) => {
    const times = Array.from({ length: iterations }, (_, run) => 100 + ((run * 37) % 23));
    const left = [...times];
    const bench = new Bench({ iterations, time: 0, warmup: false });
    const [{ result }] = bench.add('', () => ({ overriddenDuration: left.pop() }), { async: false }).runSync();
    const { p50, mad, moe } = result.latency;
    expect(timingOf(times)).toMatchObject({ median: p50, spread: mad, margin: expect.closeTo(moe, 1) });
  });

  test('is not compared with another memory budget', () => {
    const all = rows(cell({ memory: '1G' }, [100]), cell({ memory: '64M', workers: 2 }, [300]));
    expect(all.map(({ speedup }) => speedup)).toEqual([1, 1]);
  });

  test('is compared only with the same setting on the fewest workers', () => {
    const all = rows(cell({ workers: 8 }, [100]), cell({ workers: 2 }, [300]), cell({ partitions: 4 }, [900]));
    expect(all.map(({ speedup, efficiency }) => [speedup, efficiency])).toEqual([
      [3, 0.75],
      [1, 1],
      [1, 1],
    ]);
  });

  test('has the skew of its longest stage, and only shuffled bytes', () => {
    const stage = (shuffles, ...ends) => ({
      shuffles,
      start: 0,
      end: Math.max(...ends),
      tasks: ends.map((end) => ({ start: 0, end, bytesOut: 7 })),
    });
    const [row] = rows(cell({}, [100], { stages: [stage(true, 5, 5), stage(false, 10, 10, 40)] }));
    expect(row).toMatchObject({ skew: 2, shuffledBytes: 14 });
  });

  test('has no median once its cell has timed out', () => {
    const [row] = rows({ ...cell({}, [100]), ended: { status: 'timeout' } });
    expect(row).toMatchObject({ status: 'timeout', medianMs: null, timesMs: [100] });
  });
});

describe('the finding', () => {
  test.each([
    [[100, 101, 102], 'its lead of 100 ms over apriori with 2 partitions on 1 worker exceeds the noise'],
    [[120, 190, 260], 'is within the noise'],
    [[100], 'one run cannot tell'],
  ])('weighs the lead of %j against the noise', (times, verdict) => {
    const [finding] = findings(rows(cell({ algorithm: 'apriori' }, [200, 201, 202]), cell({}, times)));
    expect(finding).toContain('the best setting is son with 2 partitions on 1 worker');
    expect(finding).toContain(verdict);
  });

  test('lets neither an estimate nor an easier threshold win', () => {
    const estimate = cell({ algorithm: 'sample' }, [1], { approximate: true });
    expect(findings(rows(estimate, cell({}, [50]), cell({ support: '9%' }, [2])))).toEqual([
      expect.stringMatching(/^At --support 1%, the only exact setting measured is son/),
      expect.stringMatching(/^At --support 9%/),
    ]);
  });
});

test('each algorithm has a fastest setting, named as it ran', () => {
  const pcy = (buckets, time) => cell({ algorithm: 'pcy', buckets }, [time]);
  expect(
    findingsByAlgorithm(rows(cell({}, [90]), cell({ partitions: 64 }, [80], { partitions: 20 }), pcy(9, 5), pcy(7, 6))),
  ).toEqual([
    expect.stringContaining('of son is 20 partitions (64 asked for) on 1 worker, at 80 ms'),
    expect.stringContaining('of pcy is 9 buckets, 2 partitions on 1 worker, at 5 ms'),
  ]);
});

test('budgets that are the same, and the workers that a budget gives anyway, make one cell', () => {
  const none = [undefined];
  const grid = { thresholds: [{}], shares: [1], algorithm: none, localMiner: none, buckets: none, partitions: none };
  const cells = cellsOf([{ input: [], options: {} }], {
    ...grid,
    memory: ['32M', '32m', '48M'],
    workers: [undefined, 1, 2],
  });
  expect(cells.map(({ trial }) => `${trial.options.memory} ${trial.options.workers}`)).toEqual([
    '32M undefined',
    '32M 2',
    '48M undefined',
    '48M 2',
  ]);
});

test('memory has its chart, though a small budget brings fewer workers', async () => {
  const page = await renderSweep(
    originOf(''),
    rows(cell({ memory: '32M' }, [9]), cell({ memory: '1G', workers: 2 }, [5])),
    [],
  );
  expect([page.includes('Time against memory budget'), page.includes('speed-up')]).toEqual([true, false]);
  expect(page).toContain('The default workers follow the budget');
  const alike = await renderSweep(originOf(''), rows(cell({ memory: '32M' }, [9]), cell({ memory: '1G' }, [5])), []);
  expect(alike).not.toContain('follow the budget');
});

describe('the load', () => {
  const START = { wall: 0, own: 0, working: 0, idle: 0 };
  test.each([
    ['a run that fills the machine by itself', { cores: 1, wall: 1000, own: 1000, working: 1000, idle: 0 }, 1, false],
    ['a run that shares its core', { cores: 1, wall: 1000, own: 500, working: 1000, idle: 0 }, 1, true],
    ['others on spare cores', { cores: 8, wall: 1000, own: 1000, working: 6000, idle: 2000 }, 6, false],
    ['a run too short to tell', { cores: 1, wall: 20, own: 11, working: 20, idle: 0 }, 1, false],
    ['a system that does not say', { cores: 2, wall: 1000, own: 700, working: 0, idle: 0 }, null, null],
  ])('of %s', (_, after, load, busy) => {
    expect(loadBetween(START, after, 1)).toEqual({ cpuMs: after.own, load, busy });
  });

  test("is the median run's, and a warning only if half of the runs were disturbed", () => {
    const disturbed = (...busy) => {
      const made = cell({}, [30, 10, 20]);
      made.runs = made.runs.map((run, index) => ({ ...run, cpuMs: index, load: index / 2, busy: busy[index] }));
      return rows(made);
    };
    expect(disturbed(true, false, false)).toMatchObject([{ cpuMs: 2, load: 1, busy: false }]);
    expect(busyWarning(disturbed(true, false, false))).toEqual([]);
    expect(busyWarning(disturbed(true, false, true))).toEqual([expect.stringContaining('too busy to trust')]);
  });
});

test('csv has its later columns after those of the machine and the job', () => {
  expect(formatSweep(rows(cell({}, [1])), 'csv')).toContain(',basketmill,cpu,cores,memoryBytes,os,node,job,vary,');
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
  const failed = rows({ ...cell({}, []), ended: { status: 'failed', error: '=1+1, "or" so' } });
  expect(parse(formatSweep(failed, 'csv'), { columns: true })[0].error).toBe(`'=1+1, "or" so`);
  expect(await renderSweep(originOf('</title><b>'), failed, ['</script><b>'])).not.toContain('<b>');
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
