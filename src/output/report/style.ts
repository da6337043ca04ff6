export const STYLE: string = `
* { box-sizing: border-box; }
body { margin: 0; background: #f5f6f8; color: #1c2430; font: 14px/1.5 system-ui, sans-serif; }
main { max-width: 1160px; margin: 0 auto; padding: 28px 20px; display: grid; gap: 16px;
  grid-template-columns: repeat(2, minmax(0, 1fr)); }
main > * { grid-column: 1 / -1; margin: 0; }
h1 { margin: 0; font-size: 24px; line-height: 1.25; }
h2 { margin: 0; font-size: 15px; }
h1, p, td { overflow-wrap: anywhere; }
p { margin: 2px 0 0; color: #566172; }
section, dl div, aside { background: #fff; border: 1px solid #dfe3ea; border-radius: 8px; padding: 14px 18px; }
section > p { margin-bottom: 10px; font-size: 13px; }
section > svg { display: block; width: 100%; height: auto; }
aside { border-left: 4px solid #3565c0; }
aside.warning { border-left-color: #d1352b; }
dl { display: grid; gap: 16px; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); }
dt { color: #566172; font-size: 12px; }
dd { margin: 0; font-size: 20px; font-weight: 600; }
.legend { display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 0 0 6px; padding: 0; font-size: 12px; list-style: none; }
.legend i { display: inline-block; width: 11px; height: 11px; margin-right: 6px; border-radius: 2px; vertical-align: -1px; }
.search { display: flex; align-items: center; gap: 12px; margin-bottom: 10px; color: #566172; }
input { width: 300px; max-width: 60%; padding: 6px 10px; border: 1px solid #b9c0cc; border-radius: 6px; font: inherit; }
.rows { max-height: 520px; overflow: auto; }
table { width: 100%; border-spacing: 0; font-size: 13px; font-variant-numeric: tabular-nums; }
th, td { padding: 5px 6px; border-bottom: 1px solid #e8ebf0; text-align: left; }
th { position: sticky; top: 0; background: #fff; border-bottom-color: #b9c0cc; }
th.number, td[data-value] { text-align: right; }
th, td[data-value] { white-space: nowrap; }
th button { padding: 0; border: 0; background: none; color: inherit; font: inherit; text-align: inherit; cursor: pointer; }
th[aria-sort=ascending] button::after { content: " ▲"; }
th[aria-sort=descending] button::after { content: " ▼"; }
tbody tr:hover { background: #f5f6f8; }
td span { padding: 1px 6px; border-radius: 4px; background: #e9eff9; unicode-bidi: isolate; }
@media (min-width: 860px), print { .half { grid-column: auto; } }
@media print {
  body { background: none; print-color-adjust: exact; }
  section:has(svg) { break-inside: avoid; }
  .search { display: none; }
  .rows { max-height: none; }
}
`;
