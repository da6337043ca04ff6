// The explorer's query in an address. It goes by names, so a link still fits a page that is made again.
import type { RuleSet, Side } from './rule-set.js';
import type { Bounds, Order, Query } from './selection.js';

const SIDES: Side[] = ['any', 'left', 'right'];
const ENDS = ['least', 'greatest'] as const;

const keyOf = (by: Order['by']): string => (typeof by === 'string' ? `side.${by}` : by.name);

export function queryText(rules: RuleSet, query: Query): URLSearchParams {
  const { text, side, pinned, bounds, wanted, order, across, up } = query;
  const entries = [
    ['search', text || undefined],
    ['side', side === 'any' ? undefined : side],
    ...[...pinned].map(([item, where]) => [`pin.${where}`, rules.names[item]]),
    ...[...wanted].map(([{ name }, value]) => [`is.${name}`, value]),
    ...[...bounds].flatMap(([{ name }, both]) => ENDS.map((end) => [`${end}.${name}`, both[end]?.toString()])),
    [order?.descending ? 'descending' : 'ascending', order && keyOf(order.by)],
    ['across', across?.name],
    ['up', up?.name],
  ];
  return new URLSearchParams(entries.filter(([, value]) => value !== undefined) as string[][]);
}

/** What the page does not have is left out. */
export function queryIn(rules: RuleSet, state: URLSearchParams): Query {
  const pinned = [...state].flatMap(([key, name]) => {
    const side = SIDES.find((each) => key === `pin.${each}`);
    return side && rules.names.includes(name) ? [[rules.names.indexOf(name), side] as const] : [];
  });
  const wanted = rules.textColumns.flatMap((column) =>
    state.getAll(`is.${column.name}`).map((value) => [column, value] as const),
  );
  const bounds = rules.columns.flatMap((column) => {
    const ends = ENDS.flatMap((end) => state.getAll(`${end}.${column.name}`).map((text) => [end, Number(text)]));
    return ends.length > 0 ? [[column, Object.fromEntries(ends) as Bounds] as const] : [];
  });
  const by = rules.shown.find((each) => keyOf(each) === (state.get('descending') ?? state.get('ascending')));
  const axis = (key: string): Query['up'] => rules.columns.find(({ name }) => name === state.get(key));
  return {
    text: state.get('search') ?? '',
    side: SIDES.find((side) => side === state.get('side')) ?? 'any',
    ...{ pinned: new Map(pinned), wanted: new Map(wanted), bounds: new Map(bounds) },
    order: by && { by, descending: state.has('descending') },
    ...{ across: axis('across'), up: axis('up') },
  };
}
