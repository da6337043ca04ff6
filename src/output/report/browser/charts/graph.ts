// Items and rules as two kinds of node, so that a rule with several items on a side needs no special case.
import { formatCount, plural } from '../../../../model/text.js';
import { element, panel, svgElement } from '../dom.js';
import { ItemGroup, itemButton } from '../item-buttons.js';
import type { Selection } from '../selection.js';
import { describeRule } from '../wording.js';
import { type Graph, heightIn, layOutGraph } from './graph-layout.js';
import type { LiftColours } from './lift-colours.js';

type End = 'left' | 'right';

/** In a unit square, which is stretched between the two columns of items. */
function edge(graph: Graph, rule: number, side: End, item: number): string {
  const [x, y, hubY] = [side === 'left' ? 0 : 1, heightIn(graph[side], item), heightIn(graph.hubs, rule)];
  const bend = (x + 0.5) / 2;
  return `M${x} ${y}C${bend} ${y} ${bend} ${hubY} 0.5 ${hubY}`;
}

function caption(drawn: number, selected: number): string {
  if (selected === 0) return 'No rule is selected.';
  return drawn < selected
    ? `Only ${formatCount(drawn)} of ${plural(selected, 'rule')}: the table's first, one per itemset.`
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
    extent.textContent = caption(graph.hubs.length, selection.selected.length);
  }
  selection.watch(draw);

  const key = element('small', {}, 'left items → rule → right items');
  return panel('Graph', [key], extent, picture);
}
