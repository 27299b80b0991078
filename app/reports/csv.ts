/** A spreadsheet runs a cell that starts like a formula, even inside quotes. A plain number is none. */
function asText(text: string): string {
  const isFormula = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) && !/^-\d+(\.\d+)?(e[+-]?\d+)?$/.test(text);
  return isFormula ? `'${text}` : text;
}

/** NULL is an empty cell without quotes, and empty text one with them. */
export function csvLine(cells: (string | null | undefined)[]): string {
  const written = cells.map((cell) => {
    if (cell === null || cell === undefined) return '';
    const text = asText(cell);
    return /^$|[",;\t\r\n]|^ | $/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  });
  return `${written.join(',')}\n`;
}
