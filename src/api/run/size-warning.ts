// Says early when a result looks very large, and adds to a refusal which threshold would do.

import { errorCode, UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { Progress } from '../../model/results/reports.js';
import { TOO_MANY, tooManyToHold } from '../../model/results/result-limits.js';
import { formatCount, formatPercent } from '../../model/text.js';
import { driverBytes } from '../../planning/driver-itemsets.js';
import { type BasketSample, forecast, HANDY_ROWS, isSampledWhole, sampleBaskets } from '../../planning/forecast.js';
import type { Problem } from '../../planning/problem.js';
import { looksLong } from '../../planning/search-plan.js';
import type { RuleFilter } from '../../wasm/rules/rule-search.js';
import { TooManyItemsets } from './cures.js';

export const LARGE_ROWS = 5_000_000;
const LOOK_MILLISECONDS = 100;
/** Until then a stage's first tasks say little about the rest. */
const WATCHED_MILLISECONDS = 700;
/** An estimate takes time from the workers, so it is made only for a stage that has this long to go. */
const LONG_MILLISECONDS = 2500;
/** What the driver needs for an itemset of some ten items, and its share of the candidates. */
const HELD_BYTES = 64;

export interface Subject {
  baskets: number;
  minSize: number;
  /** The most rows that there may be. */
  limit: number;
  /** If the rows are rules that can be estimated. Otherwise the itemsets are. */
  rules?: RuleFilter;
  /** Whether those itemsets are not the rows, but what the rows are made from. */
  isIndirect?: boolean;
}

type Verdict = { rows: number; size: string; advice: string };
type Forecast = Awaited<ReturnType<typeof forecast>>;

function roughly(rows: number): string {
  if (!Number.isFinite(rows)) return 'more than 1e308';
  return rows < 1e15 ? formatCount(Number(rows.toPrecision(2))) : rows.toExponential(0).replace('+', '');
}

function verdictOn(
  { rows, isLowerBound, handy }: Forecast,
  noun: string,
  minCount: number,
  subject: Omit<Subject, 'minSize'>,
) {
  const size = `${isLowerBound ? 'at least' : 'about'} ${roughly(rows)} ${noun}`;
  const threshold = `${option('minCount', handy.minCount)} (a support of ${formatPercent(handy.minCount / subject.baskets)})`;
  const helps = handy.minCount > minCount && handy.rows > 0 && handy.rows <= subject.limit;
  return {
    rows,
    size: `The result looks like ${size}.`,
    advice: helps ? `${threshold} would give about ${roughly(handy.rows)}${subject.isIndirect ? ` ${noun}` : ''}.` : '',
  };
}

export class SizeWarning {
  onLongSearch: (() => void) | undefined;
  private watched: [problem: Problem, subject: Subject] | undefined;
  private sample: Promise<BasketSample> | undefined;
  private verdict: Promise<Verdict | undefined> | undefined;
  private stage = { start: 0, done: 0, total: 0 };
  private timer: NodeJS.Timeout | undefined;
  private isOver = false;
  private foretold: string[] | undefined;

  constructor(private readonly onEstimate: ((text: string) => void) | undefined) {}

  follow({ done, total }: Progress): void {
    this.stage = { start: done === 0 ? performance.now() : this.stage.start, done, total };
  }

  /** Call just before the problem is mined. A sample of a large one is drawn beside its first tasks. */
  async watch(problem: Problem, subject: Subject): Promise<void> {
    this.watched = [problem, subject];
    if (looksLong(problem)) this.onLongSearch?.();
    if (!this.onEstimate) return;
    this.sample = sampleBaskets(problem);
    // If it fails, so does the run.
    const drawn = this.sample.catch(() => {});
    if (isSampledWhole(problem)) await drawn;
    this.timer = setTimeout(() => this.look(), WATCHED_MILLISECONDS).unref();
  }

  /** In place of `watch`, for a question that makes its own forecast. Unless the run `goesOn`, only its refusal tells. */
  foretell(
    forecast: Forecast,
    noun: string,
    minCount: number,
    subject: Omit<Subject, 'minSize'>,
    goesOn: boolean,
  ): void {
    const { rows, size, advice } = verdictOn(forecast, noun, minCount, subject);
    const told = subject.isIndirect ? size.replace('The result', 'The search') : size;
    if (goesOn && rows >= LARGE_ROWS) this.onEstimate?.(`${told} ${advice}`.trim());
    this.foretold = [rows > subject.limit ? told : '', advice];
  }

  async during<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      clearTimeout(this.timer);
      if (errorCode(error) === TOO_MANY && this.foretold)
        throw new UsageError([(error as Error).message, ...this.foretold].filter(Boolean).join(' '), TOO_MANY);
      if (errorCode(error) !== TOO_MANY || !this.watched) throw error;
      // A threshold with few itemsets may still have too many rules.
      if (this.watched[1].isIndirect && !(error instanceof TooManyItemsets)) throw error;
      if ((error as Error).message.startsWith(tooManyToHold().message)) this.aimAtMemory(...this.watched);
      const { rows = 0, size, advice } = (await this.estimate()) ?? {};
      if (rows <= 2 * HANDY_ROWS) throw error;
      // A sample can miss the few baskets that make most of a result, and the count is certain.
      const sentences = [(error as Error).message, rows > this.watched[1].limit && size, advice];
      throw new UsageError(sentences.filter(Boolean).join(' '), TOO_MANY);
    } finally {
      this.isOver = true;
      clearTimeout(this.timer);
    }
  }

  /** A proposed threshold must then fit in memory too. */
  private aimAtMemory(problem: Problem, subject: Subject): void {
    const limit = Math.floor(driverBytes(problem.context) / HELD_BYTES);
    if (limit >= Math.min(subject.limit, 2 * HANDY_ROWS)) return;
    this.watched = [problem, { ...subject, limit }];
    this.verdict = undefined;
  }

  private look(): void {
    const { start, done, total } = this.stage;
    const elapsed = performance.now() - start;
    // The tasks that are running may be about to end.
    const finished = Math.min(total / 2, (this.watched?.[0].context.workers ?? 1) / 2) + done;
    if (elapsed < WATCHED_MILLISECONDS || (elapsed * (total - finished)) / finished < LONG_MILLISECONDS) {
      this.timer = setTimeout(() => this.look(), LOOK_MILLISECONDS).unref();
      return;
    }
    void this.estimate().then((verdict) => {
      if (verdict && verdict.rows >= LARGE_ROWS && !this.isOver)
        this.onEstimate?.(`${verdict.size} ${verdict.advice}`.trim());
    });
  }

  /** Nothing if it was stopped or failed. The run does not depend on it. */
  private estimate(): Promise<Verdict | undefined> {
    this.verdict ??= this.describe(...(this.watched as [Problem, Subject])).catch(() => undefined);
    return this.verdict;
  }

  private async describe(problem: Problem, subject: Subject): Promise<Verdict> {
    const pause = async (): Promise<void> => {
      await new Promise(setImmediate);
      problem.context.signal.throwIfAborted();
      if (this.isOver) throw new Error('The run has ended.');
    };
    const sample = await (this.sample ?? sampleBaskets(problem));
    const noun = subject.rules ? 'rules' : 'itemsets';
    return verdictOn(await forecast(sample, subject, pause), noun, problem.minCount, subject);
  }
}
