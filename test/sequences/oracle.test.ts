// Every way of searching, against the naive matcher.
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { sequences } from '../../src/index.js';
import { scratchFolder } from '../helpers.js';
import { answerFor, asCsv, byPosition, COLUMNS, drawRows, eventsOf } from './naive.js';

// Input that is quick to check fits in any task, so the plan is told otherwise.
const forced = vi.hoisted(() => ({ partitions: undefined, words: undefined }));
vi.mock('../../src/planning/sequence-plan.js', async (original) => {
  const plan = await original();
  return {
    ...plan,
    sequencePartitions: (problem) => forced.partitions ?? plan.sequencePartitions(problem),
    candidateWords: (context) => forced.words ?? plan.candidateWords(context),
  };
});
afterEach(() => Object.assign(forced, { partitions: undefined, words: undefined }));

const { write } = scratchFolder();
const numRuns = Number(process.env.PROPERTY_RUNS ?? 60);
const maybe = (...values) => fc.constantFrom(undefined, ...values);

const shapes = fc.record({
  seed: fc.nat(1e6),
  sequences: fc.constantFrom(1, 8, 30),
  items: fc.constantFrom(2, 4, 9),
  longest: fc.constantFrom(3, 8, 12),
  times: fc.constantFrom(2, 8, 30),
});
const limits = fc.record({
  minGap: maybe(undefined, 0, 2),
  maxGap: maybe(undefined, 2, 5),
  maxSpan: maybe(undefined, 3, 9),
});
const choices = fc.constantFrom(
  {},
  {},
  { minSize: 2, maxSize: 3 },
  { containing: ['i0', 'i1'] },
  { top: 7 },
  { top: 5, minSize: 3, minCount: undefined },
  { confidence: 0.5 },
  { confidence: 0, right: ['i1'] },
  { confidence: 0.2, left: ['i0', 'i2'], right: ['i0', 'i1'], sortBy: 'lift' },
  { confidence: 0.3, containing: ['i1'], sortBy: 'confidence', top: 4 },
  { confidence: 0.6, top: 3 },
);
const running = fc.record({ partitions: maybe(1, 3, 7), workers: fc.constantFrom(1, 2, 2) });

async function expectAnswer(input, events, options) {
  const { summary, ...found } = await sequences(input, options);
  const expected = answerFor(events, options);
  expect(found.patterns ?? found.rules).toEqual(expected);
  expect(summary).toMatchObject({ sequences: events.length, rows: expected.length });
  return summary;
}

test.each([
  ['prefixspan', {}],
  ['son', { partitions: 3 }],
  ['gsp', { partitions: 2, words: 40 }],
])(
  'a table of events gives the patterns and rules of the definition, by %s',
  { timeout: 120_000 },
  async (plan, force) => {
    Object.assign(forced, force);
    let [rows, planned] = [0, 0];
    await fc.assert(
      fc.asyncProperty(shapes, limits, choices, running, async (shape, gaps, choice, run) => {
        const drawn = drawRows(shape);
        const options = {
          ...COLUMNS,
          minCount: Math.ceil(shape.sequences / 15),
          maxSize: 5,
          ...gaps,
          ...choice,
          ...run,
        };
        const summary = await expectAnswer(write(asCsv(drawn)), eventsOf(drawn), options);
        rows += summary.rows;
        planned += Number(summary.plan.startsWith(plan));
      }),
      { seed: 31, numRuns: plan === 'prefixspan' ? 2 * numRuns : numRuns },
    );
    expect(rows).toBeGreaterThan(5 * numRuns);
    expect(planned).toBeGreaterThan(numRuns / 10);
  },
);

test("without times, a key's rows and a line's items are events in their order", async () => {
  await fc.assert(
    fc.asyncProperty(shapes, limits, choices, running, async (shape, gaps, choice, run) => {
      const drawn = drawRows(shape);
      const lists = Array.from({ length: shape.sequences }, (_, key) =>
        drawn.filter(([own]) => own === key).map(([, , item]) => item),
      );
      const options = { minCount: Math.ceil(shape.sequences / 15), maxSize: 5, ...gaps, ...choice, ...run };
      const lines = write(lists.map((items) => `${items.join(' ')}\n`).join(''));
      await expectAnswer(lists, byPosition(lists), options);
      await expectAnswer(lines, byPosition(lists), { ...options, header: false, separator: 'space' });
      await expectAnswer(write(asCsv(drawn)), byPosition(lists), { ...options, sequence: 'who', items: 'what' });
    }),
    { seed: 32, numRuns: Math.ceil(numRuns / 3) },
  );
});

test.each([
  ['hundreds of events', { sequences: 8, items: 3, longest: 300, times: 300 }, { minCount: 6, maxSize: 4 }],
  ['rare items among them', { sequences: 8, items: 40, longest: 200, times: 200 }, { minCount: 7, maxSize: 4 }],
  ['hundreds of frequent items', { sequences: 3, items: 150, longest: 900, times: 9 }, { minCount: 2, maxSize: 2 }],
  ['wide and deep subtrees', { sequences: 12, items: 30, longest: 45, times: 20 }, { minCount: 5 }],
  [
    'an outcome',
    { sequences: 12, items: 20, longest: 90, times: 80 },
    { minCount: 6, maxSize: 4, confidence: 0, right: ['i9'] },
  ],
])('sequences with %s', { timeout: 120_000 }, async (_, shape, options) => {
  const drawn = drawRows({ seed: 5, ...shape });
  const summary = await expectAnswer(write(asCsv(drawn)), eventsOf(drawn), { ...COLUMNS, ...options });
  expect(summary.rows).toBeGreaterThan(50);
});
