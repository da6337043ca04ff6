// Recognises basketmill's own results by their first lines, since they can pass for baskets.

const PATTERNS = {
  saved: /^\{\s*"basketmill":/,
  itemsets: /^\{\s*"items":\s*\[.*\],\s*"count":\s*\d+,\s*"support":/,
  rules: /^\{\s*"antecedent":/,
  /** The formats that cannot be read back. */
  unreadable:
    /^(items[,\t]count[,\t]support|antecedent[,\t]consequent[,\t]count[,\t]|\[\s*\{"items":\[.*\],"count":\d+,"support":| *count {3}support {2})|^(.* (\(\d+(, [\d.e-]+)?\)|#SUP: \d+.*)\r?\n){3}/,
};

/** As this package or mlxtend names them. */
export const areItemsetColumns = (columns: string[]): boolean =>
  /^(items,count,support|support,itemsets)(,|$)/.test(columns.join());

export function kindOfOutput(head: string): keyof typeof PATTERNS | undefined {
  const text = head.replace(/^\uFEFF/, '');
  return (Object.keys(PATTERNS) as (keyof typeof PATTERNS)[]).find((kind) => PATTERNS[kind].test(text));
}
