// What the rows of a sweep differ in, and which of them compare.

import { groupBy } from '../model/arrays.js';
import { formatCount, formatPercent, plural } from '../model/text.js';
import { isTimed, type Row, type TimedRow } from './rows.js';

/** One thing that a sweep can vary. */
export interface Setting {
  name: string;
  /** What it means, for the report. */
  about: string;
  /** As asked for, or `null` for an algorithm that has no such setting. */
  text(row: Row): string | null;
  /** The same among other words. */
  phrase(text: string): string;
  /** What its default follows from. Rows that differ only through that have not varied it. */
  follows?(row: Row): unknown;
}

export const WORKERS: Setting = {
  name: 'workers',
  about: 'The threads that ran tasks, or the slots on Spark.',
  text: (row) => row.workers?.toString() ?? null,
  phrase: (text) => plural(Number(text), 'worker'),
  follows: (row) => row.memory,
};
export const PARTITIONS: Setting = {
  name: 'partitions',
  about: 'The partitions asked for.',
  text: (row) => String(row.partitions ?? 'auto'),
  phrase: (text) => (text === 'auto' ? 'default partitions' : plural(Number(text), 'partition')),
};
export const SHARE: Setting = {
  name: 'share',
  about: 'The share of the baskets that was mined, from the first on.',
  text: (row) => formatPercent(row.share),
  phrase: (text) => `${text} of the data`,
};
export const THRESHOLD: Setting = {
  name: 'threshold',
  about: 'What makes an itemset frequent.',
  text: (row) => row.threshold.slice(2).replace(/^support /, ''),
  phrase: (text) => (/^[\d.]/.test(text) ? `support ${text}` : text),
};
export const MEMORY: Setting = {
  name: 'budget',
  about: 'The memory budget asked for.',
  text: (row) => String(row.memory ?? 'auto'),
  phrase: (text) => `memory ${text}`,
};
const LOCAL_MINER: Setting = {
  name: 'local miner',
  about: 'What mined each partition of SON.',
  text: (row) => row.localMiner,
  phrase: (text) => `local ${text}`,
};
export const BUCKETS: Setting = {
  name: 'buckets',
  about: 'The size of a hash table of pairs.',
  text: ({ buckets }) => (typeof buckets === 'number' ? formatCount(buckets) : buckets),
  phrase: (text) => `${text} buckets`,
};

export const TUNINGS = [LOCAL_MINER, BUCKETS, MEMORY];

/** The flags that a job was given in turn. */
export const jobFlagsOf = ({ vary }: Row): Setting[] =>
  Object.keys(vary ?? {}).map((name) => ({
    name,
    about: 'The value that the job was given for this flag.',
    text: (row) => row.vary?.[name] ?? null,
    phrase: (text) => `${name} ${text}`,
  }));

export const varyingIn = (rows: Row[], settings: Setting[]): Setting[] =>
  settings.filter(({ text, follows = () => null }) =>
    groupBy(rows, follows).some((alike) => new Set(alike.flatMap((row) => text(row) ?? [])).size > 1),
  );

export const phrasesOf = (row: Row, settings: Setting[]): string[] =>
  settings.flatMap(({ text, phrase }) => [text(row) ?? []].flat().map(phrase));

/** Only rows that do the same work compare. A job's flag may change its work, as a threshold does. */
export const workOf = ({ threshold, share, vary }: Row): unknown => [threshold, share, vary];

export const byTime = (rows: Row[]): TimedRow[] => rows.filter(isTimed).sort((a, b) => a.medianMs - b.medianMs);

/** For each algorithm and each kind of work, the settings that finished, from the fastest on. */
export const rankings = (rows: Row[]): TimedRow[][] =>
  groupBy(rows.filter(isTimed), (row) => [workOf(row), row.algorithm]).map(byTime);

/** The winners of those that had a rival. */
export const fastestOfEach = (rows: Row[]): TimedRow[] =>
  rankings(rows).flatMap(([fastest, next]) => (next ? fastest : []));
