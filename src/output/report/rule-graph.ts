// Items and rules as two kinds of node, so that a rule with several items on a side needs no special case.
import type { SimulationNodeDatum } from 'd3-force';
import type { Rule } from '../../model/results.js';
import { plural, printable } from '../../model/text.js';
import { BLUE, chart, GREY, labelWidth, shorten, WIDTHS } from './chart.js';
import type { Markup } from './html.js';
import { section } from './page.js';
import { describeRule } from './rule-scatter.js';

interface GraphNode extends SimulationNodeDatum {
  title: string;
  /** Only an item has a label, and only a rule a lift. */
  label?: string;
  lift?: number;
}

interface Edge {
  source: GraphNode;
  target: GraphNode;
}

const MOST_RULES = 20;
/** Long rules share their items, and with more lines than this they make one knot. */
const MOST_EDGES = 56;
const HEIGHT = 500;

/** The highest lifts, one rule for each itemset: its other splits would only redraw the same nodes. */
function strongest(rules: Rule[]): Rule[] {
  const byItemset = new Map<string, Rule>();
  let edges = 0;
  for (const rule of rules.toSorted((a, b) => b.lift - a.lift || b.confidence - a.confidence)) {
    const key = JSON.stringify([...rule.antecedent, ...rule.consequent].sort());
    if (byItemset.has(key)) continue;
    byItemset.set(key, rule);
    edges += rule.antecedent.length + rule.consequent.length;
    if (byItemset.size === MOST_RULES || edges >= MOST_EDGES) break;
  }
  return [...byItemset.values()];
}

function graphOf(rules: Rule[]): { nodes: GraphNode[]; edges: Edge[] } {
  const items = new Map<string, GraphNode>();
  const itemNode = (item: string): GraphNode => {
    if (!items.has(item)) items.set(item, { title: printable(item), label: shorten(item, 24) });
    return items.get(item) as GraphNode;
  };
  const hubs = rules.map((rule): GraphNode => ({ title: describeRule(rule), lift: rule.lift }));
  const edges = rules.flatMap(({ antecedent, consequent }, index) => [
    ...antecedent.map((item) => ({ source: itemNode(item), target: hubs[index] })),
    ...consequent.map((item) => ({ source: hubs[index], target: itemNode(item) })),
  ]);
  return { nodes: [...items.values(), ...hubs], edges };
}

/** d3-force starts from fixed positions and its own seeded generator, so the same rules give the same picture. */
async function layOut(nodes: GraphNode[], edges: Edge[]): Promise<void> {
  const force = await import('d3-force');
  const radius = ({ label }: GraphNode): number => (label ? 18 + labelWidth([label]) / 4 : 14);
  force
    .forceSimulation(nodes)
    .force('link', force.forceLink(edges).distance(55))
    .force('charge', force.forceManyBody().strength(-260))
    .force('collide', force.forceCollide(radius).iterations(3))
    .force('x', force.forceX().strength(0.07))
    .force('y', force.forceY().strength(0.1))
    .stop()
    .tick(300);
}

/** The channels of a line that covers this share of an edge. */
function along(share: number): Record<'x1' | 'y1' | 'x2' | 'y2', (edge: Edge) => number> {
  const between = (from = 0, to = 0): number => from + share * (to - from);
  return {
    x1: ({ source }) => source.x ?? 0,
    y1: ({ source }) => source.y ?? 0,
    x2: ({ source, target }) => between(source.x, target.x),
    y2: ({ source, target }) => between(source.y, target.y),
  };
}

export async function ruleGraph(shown: Rule[]): Promise<Markup> {
  const rules = strongest(shown);
  const { nodes, edges } = graphOf(rules);
  await layOut(nodes, edges);
  const items = nodes.filter(({ label }) => label !== undefined);
  const hubs = nodes.filter(({ label }) => label === undefined);
  const conclusions = edges.filter(({ target }) => target.label !== undefined);
  const premises = edges.filter(({ target }) => target.label === undefined);
  const at = { x: 'x', y: 'y', title: 'title' };
  const svg = await chart('The strongest rules', (plot) => ({
    width: WIDTHS.full,
    height: Math.min(HEIGHT, 120 + 25 * nodes.length),
    margin: 28,
    marginLeft: 100,
    marginRight: 100,
    axis: null,
    r: { range: [0, 10] },
    marks: [
      plot.link(premises, { ...along(1), stroke: GREY, strokeWidth: 1 }),
      plot.link(conclusions, { ...along(1), stroke: BLUE }),
      // Halfway, because a label would cover a head at the end.
      plot.arrow(conclusions, { ...along(0.55), stroke: BLUE, headLength: 9 }),
      plot.dot(hubs, { ...at, r: 'lift', fill: BLUE }),
      plot.text(items, {
        ...at,
        text: 'label',
        fill: 'currentColor',
        stroke: 'white',
        strokeWidth: 5,
        fontWeight: 600,
      }),
    ],
  }));
  const caption =
    `${plural(rules.length, 'rule')} with the table's highest lifts, one per itemset. A dot is a rule, sized ` +
    'by lift: grey lines come from its antecedent, and arrows lead to its consequent.';
  return section('full', 'The strongest rules', caption, svg);
}
