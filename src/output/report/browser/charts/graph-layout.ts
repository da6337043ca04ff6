// Three columns: left items, rules and right items. No label can cover another, whatever the width.
import { meanOf } from '../../../../model/arrays.js';
import type { RuleSet } from '../rule-set.js';

/** Each column from the top down. */
export interface Graph {
  left: number[];
  hubs: number[];
  right: number[];
}

const MOST_ROWS = 14;
/** Long rules share their items, and with more lines than this they make one knot. */
const MOST_EDGES = 64;
/** An itemset of a dozen items has thousands of rules, and the search for others must end within a frame. */
const MOST_SCANNED = 2000;
const SWEEPS = 4;

/** The first rule of each itemset: its other splits would only join the same nodes again. */
function oneOfEachItemset(rules: RuleSet, selected: Uint32Array): number[] {
  const firsts = new Map<string, number>();
  for (const rule of selected.subarray(0, MOST_SCANNED)) {
    const key = rules.itemsOf(rule, 'any').sort().join();
    if (!firsts.has(key)) firsts.set(key, rule);
    if (firsts.size === MOST_ROWS) break;
  }
  return [...firsts.values()];
}

/** As many of the first rules as fit, and always one. */
function firstThatFit(rules: RuleSet, candidates: number[]): Graph {
  let graph: Graph = { left: [], hubs: [], right: [] };
  let edges = 0;
  for (const rule of candidates) {
    const [left, right] = (['left', 'right'] as const).map((side) => [
      ...new Set([...graph[side], ...rules.itemsOf(rule, side)]),
    ]);
    edges += rules.itemsOf(rule, 'any').length;
    if (graph.hubs.length > 0 && (Math.max(left.length, right.length) > MOST_ROWS || edges > MOST_EDGES)) break;
    graph = { left, hubs: [...graph.hubs, rule], right };
  }
  return graph;
}

/** From 0 at the top to 1 at the bottom. */
export const heightIn = (column: number[], node: number): number => (column.indexOf(node) + 0.5) / column.length;

function sortedByMean(nodes: number[], neighbourHeights: (node: number) => number[]): number[] {
  const means = new Map(nodes.map((node) => [node, meanOf(neighbourHeights(node))]));
  return nodes.toSorted((a, b) => (means.get(a) as number) - (means.get(b) as number));
}

/** Moves each node towards its neighbours, so that few lines cross. */
export function layOutGraph(rules: RuleSet, selected: Uint32Array): Graph {
  const plain = firstThatFit(rules, [...selected.subarray(0, MOST_ROWS)]);
  const graph = plain.hubs.length === selected.length ? plain : firstThatFit(rules, oneOfEachItemset(rules, selected));
  const sides = ['left', 'right'] as const;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    graph.hubs = sortedByMean(graph.hubs, (rule) =>
      sides.flatMap((side) => rules.itemsOf(rule, side).map((item) => heightIn(graph[side], item))),
    );
    for (const side of sides) {
      graph[side] = sortedByMean(graph[side], (item) =>
        graph.hubs.filter((rule) => rules.itemsOf(rule, side).includes(item)).map((rule) => heightIn(graph.hubs, rule)),
      );
    }
  }
  return graph;
}
