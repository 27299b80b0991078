/**
 * The sheet's look, in its file and in the UI, whose own rules the first line takes back. A row is one line high
 * whatever it holds, so that the number of rows decides whether the sheet fits its page.
 */
export const SHEET_STYLE = `
.sheet :is(h1, h2, p, a, code, table, thead, tbody, tr, th, td, dl, dt, dd) { all: revert }
.sheet { box-sizing: border-box; width: 210mm; margin: 0 auto; padding: 12mm; background: #fff; color: #1b1f24; color-scheme: light; font: 12px/16px system-ui, sans-serif; print-color-adjust: exact }
.sheet h1 { margin: 0; font-size: 20px; line-height: 26px }
.sheet h2 { margin: 14px 0 2px; font-size: 14px; line-height: 18px }
.sheet p { margin: 2px 0 } .sheet a { color: inherit } .sheet code { font: inherit }
.sheet :is(h1, th, td, .line) { overflow: hidden; white-space: nowrap; text-overflow: ellipsis }
.sheet :is(th, dt, .note) { color: #555; font-size: 11px }
.sheet .outcome { margin: 8px 0; padding: 6px 10px; border: 2px solid } .sheet .outcome strong { font-size: 16px; line-height: 22px; font-weight: 700 }
.sheet .unmet { display: -webkit-box; -webkit-box-orient: vertical; -webkit-line-clamp: 2; overflow: hidden }
.sheet table { width: 100%; table-layout: fixed; border-collapse: collapse; font-size: 11px }
.sheet table tr > :is(th, td) { padding: 1px 8px 1px 0; border-bottom: 1px solid #ddd } .sheet th { text-align: left }
.sheet .figure { width: 52px; text-align: right; font-variant-numeric: tabular-nums }
.sheet .short { width: 36px } .sheet .wide { width: 76px } .sheet .wider { width: 150px } .sheet .total td { font-weight: 700 }
.sheet dl { display: flex; gap: 6px; margin: 4px 0 } .sheet dl div { flex: auto; white-space: nowrap; padding: 4px 8px; border: 1px solid #ddd }
.sheet dd { margin: 0; font-size: 18px; line-height: 22px; font-weight: 700 }
.sheet svg { display: block; width: 100%; height: 10px }
.sheet .proved { fill: #1f7a4a } .sheet .clean { fill: #a9dcc0 } .sheet .failing { fill: #cf2e3c } .sheet .excused { fill: #999 }
@page { margin: 10mm 12mm } @media print { .sheet { width: auto; padding: 0 } }`;
