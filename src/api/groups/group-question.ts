// The question of `compare`, and that of `mine` and `rules` when they are given groups or values.

import { TINY_COUNT } from '../../../jobs/analyses/groups.js';
import { type Tested, testRows } from '../../../jobs/analyses/significance.js';
import { groupsOf } from '../../input/baskets/count-items.js';
import { checkGroupCount } from '../../input/baskets/rows/groups.js';
import { withoutPointZero } from '../../input/cell-values.js';
import type { Input } from '../../input/options.js';
import { describeInput, gatherSources, pathsRead, type Source } from '../../input/sources/sources.js';
import { errorCode, UsageError } from '../../model/errors.js';
import { option } from '../../model/options/spelling.js';
import type { RuleOptions } from '../../model/options/types.generated.js';
import { TOO_MANY } from '../../model/results/result-limits.js';
import type { Findings } from '../../model/results/results.js';
import type { Rows } from '../../model/rows.js';
import { formatCount, plural } from '../../model/text.js';
import { type GroupKeying, groupsOfKeys, pValuesOfKeys } from '../../output/group-keys.js';
import { GroupResults } from '../../output/group-results.js';
import { countKeys } from '../../output/sorted-keys.js';
import { Miner } from '../itemsets/miner.js';
import { ruleFindings } from '../rules/rule-finder.js';
import { deliverResults, type Manner, type ResultQuestion } from '../run/deliver-results.js';
import type { AnyInput } from '../run/open-baskets.js';
import type { Run } from '../run/question.js';
import { scopeOf } from '../saved/saved.js';
import { findGroupRows, type Group, type GroupRows } from './group-finder.js';
import {
  causeOf,
  checkGroupOptions,
  type GroupCommand,
  type GroupOptions,
  type GroupRequest,
} from './group-options.js';

/** Pass one does not know the groups yet. It counts what may be frequent in one of so many, and again if it must. */
const FORESEEN_GROUPS = 200;
const STEEPEST_DESCENT = 0.6;

/** Their names, with only as many folders as tell them apart, since a report is handed on. */
function namesOfBoth(input: Input, other: Input): string[] {
  for (let depth = 1, hasMore = true; hasMore; depth++) {
    hasMore = false;
    const endOf = (path: string): string => {
      const parts = path.split(/[\\/]/).filter(Boolean);
      hasMore ||= parts.length > depth;
      return parts.slice(-depth).join('/');
    };
    const [a, b] = [input, other].map((each) => describeInput(each, endOf));
    if (a && b && a !== b) return [a, b];
  }
  return ['input', 'against'];
}

/** The sources of two inputs, and the group of each. */
async function bothInputs({ context }: Run, own: Source[], input: Input, other: Input) {
  const paths = new Set(pathsRead(input, {}));
  const shared = pathsRead(other, {}).find((path) => paths.has(path));
  if (shared) throw new UsageError(`${shared} is in both inputs. Give ${option('against')} other baskets.`);
  const others = await gatherSources(context, other);
  const names = namesOfBoth(input, other);
  return { sources: [...own, ...others], sourceGroups: [own, others].flatMap((each, at) => each.map(() => names[at])) };
}

async function openMiner(run: Run, input: AnyInput, { mining, hasGroups }: GroupRequest, { against }: GroupOptions) {
  const own = (await run.openSources()) as Source[];
  const { sources, ...groups } =
    against === undefined ? { sources: own } : await bothInputs(run, own, input as Input, against as Input);
  const { threshold } = mining;
  const foreseen = hasGroups && threshold && ((baskets: number) => threshold(Math.ceil(baskets / FORESEEN_GROUPS)));
  return Miner.open(run.context, sources, {
    ...mining,
    threshold: foreseen || threshold,
    options: { ...mining.options, ...groups },
  });
}

function aboutTinyGroups(
  groups: NonNullable<Findings['groups']>,
  { minCount, support }: RuleOptions,
): string | undefined {
  const tiny = groups.filter((group) => group.minCount <= TINY_COUNT);
  if (tiny.length === 0 || minCount !== undefined || support === undefined) return undefined;
  const { group, baskets } = tiny[0];
  const which = tiny.length === 1 ? 'The group' : `${formatCount(tiny.length)} groups are small, such as`;
  return `${which} "${group}", with ${plural(baskets, 'basket')}${tiny.length === 1 ? ', is small' : ''}: ${option('support', support)} is a count of 1 or 2 there, which chance reaches. Add ${option('minCount', 5)} or more.`;
}

/** Lowers the threshold of each group until it has the `top` rows, or none is lower. */
async function descend(top: number, baskets: Uint32Array, rowsAt: (minCounts: Uint32Array) => Promise<GroupRows>) {
  let minCounts = baskets.map((count) => Math.max(1, count));
  for (let factor = 0.9; ; factor = Math.max(STEEPEST_DESCENT, factor ** 2)) {
    const found = await rowsAt(minCounts);
    const rows = await (await found.rowsUnder({})).flatMap(groupsOfKeys).named('count rows by group').countByValue();
    const isDone = (count: number, group: number): boolean => count === 1 || (rows.get(group) ?? 0) >= top;
    if (minCounts.every(isDone)) return { found, minCounts };
    minCounts = minCounts.map((count, group) => (isDone(count, group) ? count : Math.max(1, factor * count)));
  }
}

function checkGroups(groups: Group[], { style }: GroupRequest, options: GroupOptions, warnings: Set<string>): void {
  checkGroupCount(groups.length);
  if (style.areCompared && groups.length < 2) {
    const found = groups.length === 0 ? 'No group has a basket' : `Only "${groups[0].group}" has baskets`;
    throw new UsageError(`${found}, so there is nothing to compare. Check ${causeOf(options)} and the filters.`);
  }
  const names = new Set(groups.map(({ group }) => group));
  const twin = groups.find(
    ({ group }) => withoutPointZero(group) !== group && names.has(withoutPointZero(group)),
  )?.group;
  if (twin)
    warnings.add(
      `"${withoutPointZero(twin)}" and "${twin}" are two groups. If they are one, write the ${option('by')} cells alike.`,
    );
  if (options.bins !== undefined && !style.areCompared)
    warnings.add(`${option('bins')} cuts all groups together, so a run for one group would have other bins.`);
}

async function findResults<T>(miner: Miner<RuleOptions>, request: GroupRequest, groups: Group[] | undefined) {
  const { context } = miner;
  const { mining, significance, ofRules } = request;
  const { threshold, top, limit, options } = mining;
  const baskets = Uint32Array.from(groups?.map((each) => each.baskets) ?? [miner.baskets]);
  const keying: GroupKeying = { ...request.style, baskets };
  const rowsAt = (minCounts: Uint32Array) => findGroupRows(miner, request, groups, keying, minCounts);
  const fixed = threshold && baskets.map((count) => threshold(count));
  const { found, minCounts } = fixed
    ? { found: await rowsAt(fixed), minCounts: fixed }
    : await descend(top as number, baskets, rowsAt);

  let tested: Tested | undefined;
  if (significance) {
    const pValues: (keys: Rows) => Float64Array = context.bind(pValuesOfKeys, keying);
    const family = { rowsIn: countKeys, pValues, noun: ofRules ? 'rule' : 'itemset' };
    tested = await testRows(await found.rowsUnder({ prunes: false }), family, significance, limit);
  }
  const style = await context.broadcast({ ...request.style, baskets, groups: groups?.map(({ group }) => group) });
  const shared = { names: await context.broadcast(found.names), style };
  const keys = await found.rowsUnder({ highestP: tested?.highestP });
  const all = new GroupResults<T>(keys, shared, limit);
  const results = top !== undefined && (!groups || keying.areCompared) ? await all.top(top) : all;
  if (ofRules?.significance && !groups) {
    await keys.count();
    const hasTests = ofRules.significance.correction !== 'none';
    tested = { highestP: found.tested.get('highestP'), ...(hasTests && { tests: found.tested.get('tests') }) };
  }
  if (!ofRules) miner.warnIfRare([options.containing ?? []].flat(), found.mined);
  const findings: Findings = {
    ...(ofRules ? ruleFindings(miner, found.mined) : miner.findings(found.mined)),
    ...tested,
  };
  if (groups) findings.groups = groups.map(({ group, baskets }, at) => ({ group, baskets, minCount: minCounts[at] }));
  return { results, findings };
}

/** @internal `conclude` may add to what was found. */
export function groupQuestion<T>(
  command: GroupCommand,
  input: AnyInput,
  options: GroupOptions,
  defaultLimit: number,
  page: Manner['page'],
  conclude?: (findings: Findings, first: T | undefined) => object,
): ResultQuestion<T> {
  const request = checkGroupOptions(command, input, options, defaultLimit);
  const { threshold, options: mined } = request.mining;
  const answer: ResultQuestion<T>['answer'] = async (run) => {
    const format = run.file?.format;
    if (format === 'saved' || format === 'fimi' || format === 'spmf') {
      const asked = format === 'saved' ? 'A saved result' : `The format ${format}`;
      throw new UsageError(
        `${asked} has no place for what ${causeOf(options)} adds. Write a table, as with ${option('output', 'FILE.csv')}.`,
      );
    }
    const miner = await openMiner(run, input, request, options);
    const groups = request.hasGroups ? groupsOf(miner.scan) : undefined;
    if (groups) checkGroups(groups, request, options, miner.warnings);
    const sized = groups?.map((group) => ({ ...group, minCount: threshold?.(group.baskets) ?? 1 }));
    const tiny = sized && aboutTinyGroups(sized, mined);
    if (tiny) miner.warnings.add(tiny);
    try {
      const { results, findings } = await findResults<T>(miner, request, groups);
      if (conclude) results.keep();
      const scope = scopeOf('itemsets', options);
      const answered = await deliverResults(run, { results, findings, scope }, { ...options, ordered: true, page });
      const more = conclude?.(answered.found, answered.rows[0] ?? (await results.first(1)).rows[0]);
      return { ...answered, found: { ...answered.found, ...more } };
    } catch (error) {
      if (!tiny || errorCode(error) !== TOO_MANY) throw error;
      throw new UsageError(`${(error as Error).message} ${tiny}`);
    }
  };
  return { command, input, otherInput: options.against as AnyInput, options, answer };
}
