import { meanOf } from '../../../../model/arrays.js';
import { formatCount, plural } from '../../../../model/text.js';
import { element, panel, svgElement } from '../dom.js';
import { ItemGroup, itemButton } from '../item-buttons.js';
import { labelOf } from '../meanings.js';
import type { End, RuleSet } from '../rule-set.js';
import type { Selection } from '../selection.js';
import { describeRule, groupOf } from '../wording.js';
import type { LiftColours } from './lift-colours.js';

// Three columns: left items, rules and right items. No label can cover another, whatever the width.

/** Each column from the top down. */
interface Graph {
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
const heightIn = (column: number[], node: number): number => (column.indexOf(node) + 0.5) / column.length;

function sortedByMean(nodes: number[], neighbourHeights: (node: number) => number[]): number[] {
  const means = new Map(nodes.map((node) => [node, meanOf(neighbourHeights(node))]));
  return nodes.toSorted((a, b) => (means.get(a) as number) - (means.get(b) as number));
}

/** Moves each node towards its neighbours, so that few lines cross. */
function layOutGraph(rules: RuleSet, selected: Uint32Array): Graph {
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

// Items and rules as two kinds of node, so that a rule with several items on a side needs no special case.

/** In a unit square, which is stretched between the two columns of items. */
function edge(graph: Graph, rule: number, side: End, item: number): string {
  const [x, y, hubY] = [side === 'left' ? 0 : 1, heightIn(graph[side], item), heightIn(graph.hubs, rule)];
  const bend = (x + 0.5) / 2;
  return `M${x} ${y}C${bend} ${y} ${bend} ${hubY} 0.5 ${hubY}`;
}

function caption(drawn: number, { selected: { length: selected }, order }: Selection): string {
  const by = order && typeof order.by !== 'string' ? ` by ${labelOf(order.by)}` : '';
  if (selected === 0) return 'No rule is selected.';
  return drawn < selected
    ? `Only ${formatCount(drawn)} of ${plural(selected, 'rule')}: the table's first${by}, one per itemset.`
    : `The whole selection: ${plural(selected, 'rule')}.`;
}

export function ruleGraph(selection: Selection, lifts: LiftColours): HTMLElement {
  const { rules } = selection;
  const extent = element('p');
  const picture = element('div', { class: 'nodes' });
  const nodes = new ItemGroup(picture);

  function draw(): void {
    const graph = layOutGraph(rules, selection.selected);
    const parts = new Map<number, Element[]>(graph.hubs.map((rule) => [rule, []]));
    /** Makes a node part of these rules, and has it bring out all their parts when it is pointed at. */
    function join<E extends Element>(node: E, itsRules: number[]): E {
      for (const rule of itsRules) parts.get(rule)?.push(node);
      const light = (isLit: boolean): void => {
        for (const part of itsRules.flatMap((rule) => parts.get(rule) ?? [])) part.classList.toggle('lit', isLit);
      };
      node.addEventListener('pointerenter', () => light(true));
      node.addEventListener('focus', () => node.matches(':focus-visible') && light(true));
      for (const type of ['pointerleave', 'blur']) node.addEventListener(type, () => light(false));
      return node;
    }
    const items = (side: End): HTMLElement => {
      const rulesWith = (item: number): number[] =>
        graph.hubs.filter((rule) => rules.itemsOf(rule, side).includes(item));
      const buttons = graph[side].map((item) => join(itemButton(selection, item), rulesWith(item)));
      return element('div', { class: side }, ...buttons);
    };
    const lines = graph.hubs.map((rule) => {
      const edges = (['left', 'right'] as const).flatMap((side) =>
        rules.itemsOf(rule, side).map((item) => edge(graph, rule, side, item)),
      );
      return join(svgElement('path', { d: edges.join(''), stroke: lifts.of(rule) }), [rule]);
    });
    const hubs = graph.hubs.map((rule) => {
      const style = `background: ${lifts.of(rule)}`;
      return join(element('i', { role: 'img', title: describeRule(rules, rule), style }), [rule]);
    });
    const links = svgElement('svg', { viewBox: '0 0 1 1', preserveAspectRatio: 'none' }, ...lines);
    nodes.replaceChildren([items('left'), element('div', { class: 'hubs' }, links, ...hubs), items('right')]);
    const groups = new Set(graph.hubs.map((rule) => groupOf(rules, rule)));
    const mixed = groups.size > 1 ? ` They are of ${groups.size} groups.` : '';
    extent.textContent = caption(graph.hubs.length, selection) + mixed;
  }
  selection.watch(draw);

  const key = element('small', {}, 'left items → rule → right items');
  return panel('Graph', [key], extent, picture);
}
