import type { Spellings } from './types.ts';

export type DecimalMark = '.' | ',';

/** Where the values of an untyped column come from. The layout of delimited text is named by its separator instead. */
export const LAYOUTS = {
  json: 'JSON',
  paths: 'partition paths',
  /** The text of Parquet, ORC or Avro, which is not looked at before it is compared. */
  strings: 'strings',
  /** Values that have a type, in JSON or in those formats. They stand among the text as the engine prints them. */
  numbers: 'typed numbers',
  dates: 'typed dates',
} as const;

/** Digits with an optional thousands separator, a fraction and an exponent, for each decimal mark. */
export const SPELLED_NUMBER: Record<DecimalMark, RegExp> = {
  '.': /^([+\-−]?)([1-9]\d{0,2}(?:[,'’ \u00a0\u202f]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}|\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/,
  ',': /^([+\-−]?)([1-9]\d{0,2}(?:[.'’ \u00a0\u202f]\d{3})+|\d*)(?:,(\d*))?(?:[eE]([+-]?\d+))?$/,
};

/** Ledgers write a negative amount as (7.00) or 7.00-. */
export function withLeadingSign(text: string): string {
  return /[)-]$/.test(text) ? text.replace(/^\((\d.*)\)$|^(\d.*)-$/, '-$1$2') : text;
}

/** Two short numbers and a year: 25.03.2024, 3/25/24. */
export const DAY_AND_MONTH = /^(\d{1,2})([./-]) ?(\d{1,2})\2 ?(\d{4}|\d\d)(?!\d)/;

/** Counts what one cell of an untyped column says about how its numbers and dates are spelled. */
export function observe(spellings: Spellings, cell: string, hintsAtCommas: boolean): void {
  if (cell.length > 80 || !/^\s*[+\-−(]?[\d.,]/.test(cell)) return;
  const text = withLeadingSign(cell.trim());
  const date = DAY_AND_MONTH.exec(text);
  if (date) {
    const first = Number(date[1]);
    const second = Number(date[3]);
    if (date[4]?.length === 2) spellings.shortYear++;
    else if (second > 12) spellings.monthFirst += Number(first <= 12);
    else if (first > 12 || date[2] === '.') spellings.dayFirst++;
    else if (first !== second) spellings.eitherOrder++;
  } else if (/[.,]/.test(text)) {
    const point = SPELLED_NUMBER['.'].test(text);
    const comma = SPELLED_NUMBER[','].test(text);
    if (point && comma) {
      spellings[text.includes(',') ? 'loneComma' : 'lonePoint']++;
      spellings.eitherDecimal += Number(hintsAtCommas || text.includes(','));
    } else if (point) spellings.decimalPoint++;
    else if (comma) spellings.decimalComma++;
  }
}
