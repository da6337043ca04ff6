// The rows of a sweep. They are saved by users: adding a field is free, and any other change needs a new version.

import { cpus, release } from 'node:os';
import { basename } from 'node:path';
import { takersOf } from '../api/itemsets/mining-options.js';
import { usableCores, usableMemory } from '../engine/index.js';
import { groupBy, sumOf } from '../model/arrays.js';
import { settingWords } from '../model/options/spelling.js';
import type { StageReport } from '../model/results/reports.js';
import { formatBytes, plural } from '../model/text.js';
import { redactUrl } from '../model/urls.js';
import { type GridCell, isExact, workersFor } from './grid.js';
import { mostlyBusy } from './load.js';
import { timingOf } from './timing.js';
import type { Trial } from './trial.js';

declare const BASKETMILL_VERSION: string;

const ROW_VERSION = 1;

type Machine = ReturnType<typeof thisMachine>;

export function thisMachine() {
  return {
    cpu: cpus()[0]?.model.trim() ?? 'unknown',
    // What the process may use, which in a container is less than the host has.
    cores: usableCores(),
    memoryBytes: usableMemory(),
    os: `${process.platform} ${release()} ${process.arch}`,
    node: process.versions.node,
  };
}

export function describeMachine({ cpu, cores, memoryBytes, os, node }: Machine): string {
  return `${cpu}, ${plural(cores, 'core')}, ${formatBytes(memoryBytes)}, ${os}, Node ${node}`;
}

/** What all rows of a sweep share. Only a job has an `input` of its own, which is its arguments. */
export const provenanceOf = ({ input, options }: Trial) => ({
  input: input.map(redactUrl),
  master: options.master ?? null,
  date: new Date().toISOString(),
  basketmill: BASKETMILL_VERSION,
  machine: thisMachine(),
});

type Provenance = ReturnType<typeof provenanceOf>;

/** docs/measuring.md describes each field. `null` means not asked for, or not known. */
export type Row = ReturnType<typeof rowOf>;

export type TimedRow = Row & { medianMs: number };

export const isTimed = (row: Row): row is TimedRow => row.status === 'ok';

/** The skew is the slowest task's time over the mean. */
function stageRow({ name, start, end, tasks }: StageReport) {
  const times = tasks.map((task) => task.end - task.start);
  const slowest = times.reduce((most, time) => Math.max(most, time), 0);
  const skew = slowest > 0 ? (slowest * times.length) / sumOf(times) : 1;
  return { name, milliseconds: end - start, tasks: tasks.length, skew };
}

export function thresholdOf({ trial: { options } }: GridCell): string {
  const { support, minCount, top } = options;
  return settingWords({ support, minCount, top }).join(' ');
}

/** A job goes by its file's name, unless another has the same. */
function nameOf({ job, options }: Trial, jobs: string[]): string {
  if (job === undefined) return options.algorithm ?? 'auto';
  return jobs.some((other) => other !== job && basename(other) === basename(job)) ? job : basename(job);
}

function tuningOf<Name extends 'localMiner' | 'buckets'>({ options }: Trial, name: Name) {
  return takersOf(name).includes(options.algorithm ?? 'auto') ? (options[name] ?? ('auto' as const)) : null;
}

function rowOf(cell: GridCell, provenance: Provenance, jobs: string[]) {
  const { trial, share, runs, ended } = cell;
  const timesMs = runs.map(({ milliseconds }) => milliseconds);
  // The runs of a cell that went on to time out are its lucky ones, so they get no statistics.
  const timing = runs.length > 0 && !ended ? timingOf(timesMs) : undefined;
  const middle = runs.toSorted((a, b) => a.milliseconds - b.milliseconds).at((runs.length - 1) >> 1);
  const summary = middle?.summary;
  const stages = summary?.stages.map(stageRow) ?? [];
  const shuffled = summary?.stages.flatMap(({ shuffles, tasks }) => (shuffles ? tasks : []));
  return {
    version: ROW_VERSION,
    algorithm: nameOf(trial, jobs),
    partitions: trial.options.partitions ?? null,
    partitionsUsed: summary?.partitions ?? null,
    workers: workersFor(trial.options) ?? summary?.workers ?? null,
    threshold: thresholdOf(cell),
    share,
    status: ended?.status ?? (timing ? ('ok' as const) : ('pending' as const)),
    baskets: summary?.baskets ?? null,
    minCount: summary?.minCount ?? null,
    itemsets: summary?.rows ?? null,
    medianMs: timing?.median ?? null,
    spreadMs: timing?.spread ?? null,
    marginMs: timing?.margin ?? null,
    minMs: timing?.least ?? null,
    maxMs: timing?.most ?? null,
    timesMs,
    speedup: null as number | null,
    efficiency: null as number | null,
    peakMemoryBytes: middle ? Math.max(...runs.map(({ peakMemory }) => peakMemory)) : null,
    skew: stages.toSorted((a, b) => b.milliseconds - a.milliseconds).at(0)?.skew ?? null,
    shuffledBytes: shuffled ? sumOf(shuffled.map(({ bytesOut }) => bytesOut)) : null,
    candidates: summary?.candidates ?? null,
    falsePositives: summary?.falsePositives ?? null,
    stages,
    plan: summary?.plan ?? null,
    exact: summary && trial.job === undefined ? isExact(cell) : null,
    digest: middle?.digest ?? null,
    warnings: summary?.warnings ?? [],
    error: ended?.status === 'failed' ? ended.error : null,
    ...provenance,
    input: trial.job === undefined ? provenance.input : trial.input.map(redactUrl),
    job: trial.job ?? null,
    vary: trial.vary
      ? Object.fromEntries(Object.entries(trial.vary).map(([name, value]) => [name, redactUrl(value)]))
      : null,
    localMiner: tuningOf(trial, 'localMiner'),
    buckets: tuningOf(trial, 'buckets'),
    memory: trial.options.memory ?? null,
    keepPartitions: trial.options.keepPartitions ?? false,
    cpuMs: middle?.cpuMs ?? null,
    load: middle?.load ?? null,
    busy: mostlyBusy(runs),
  };
}

/** Compares each row with the one that differs from it only in having the fewest workers. */
function addSpeedups(rows: TimedRow[]): void {
  const others = ['algorithm', 'partitions', 'threshold', 'share', 'vary', 'localMiner', 'buckets', 'memory'] as const;
  for (const group of groupBy(rows, (row) => others.map((field) => row[field]))) {
    const [base] = group.toSorted((a, b) => Number(a.workers) - Number(b.workers));
    for (const row of group) {
      row.speedup = base.medianMs / row.medianMs;
      row.efficiency = (row.speedup * Number(base.workers)) / Number(row.workers);
    }
  }
}

export function rowsOf(cells: GridCell[], provenance: Provenance): Row[] {
  const jobs = [...new Set(cells.flatMap(({ trial }) => trial.job ?? []))];
  const rows = cells.map((cell) => rowOf(cell, provenance, jobs));
  addSpeedups(rows.filter(isTimed));
  return rows;
}
