import { chunked } from './text.ts';

/* The checks write a few things alike for every engine that Trino reads otherwise, or cannot plan at that size. */

/** Text, quoted names and comments, which are passed over. */
const OPAQUE = String.raw`'[^']*'|"[^"]*"|--[^\n]*|/\*.*?\*/`;
const MOST_RANGES = 32;

function respeller(pattern: string, respell: (...groups: string[]) => string): (sql: string) => string {
  const either = new RegExp(`${pattern}|${OPAQUE}`, 'gs');
  return (sql) =>
    sql.replace(either, (token, ...groups: string[]) => (groups[0] === undefined ? token : respell(...groups)));
}

const exceedsBigint = (digits: string): boolean => BigInt(digits.replace('-', '')) >= 2n ** 63n;

const longIntegers = respeller(String.raw`(?<![\w.])(\d{19,})(?![\w.])`, (digits) =>
  exceedsBigint(digits) ? `DECIMAL '${digits}'` : digits,
);

/** Trino takes minutes to plan a list of thousands of literals, and no time to join with one array. */
const longLists = respeller(String.raw` IN \(([-\d, ]{500,})\)`, (list) => {
  const type = list.split(',').some(exceedsBigint) ? 'DECIMAL(38, 0)' : 'BIGINT';
  return ` IN (SELECT n FROM UNNEST(CAST(JSON '[${list.replaceAll(' ', '')}]' AS ARRAY(${type}))) AS lakeproof_list(n))`;
});

/** Hundreds of ranges overflow a compiled method. A few wide ones still skip files, and a lambda tests the rest. */
const manyRanges = respeller(
  String.raw`\(("(?:[^"]|"")+"|\(.{1,2000}?\n\))( BETWEEN -?\d+ AND -?\d+(?: OR \1 BETWEEN -?\d+ AND -?\d+){${MOST_RANGES},})(?=\)| OR )`,
  (operand, tests) => {
    const ranges = tests
      .split(` OR ${operand}`)
      .map((test) => (test.match(/-?\d+/g) as string[]).map(BigInt) as [bigint, bigint]);
    const wide = chunked(ranges, Math.ceil((2 * ranges.length) / MOST_RANGES)).map((some) => {
      const ends = some.flat().sort((a, b) => (a < b ? -1 : 1));
      const pairs = `ARRAY[${some.map((range) => `ARRAY[${range.join(', ')}]`).join(', ')}]`;
      const isInOne = `any_match(${pairs}, lakeproof_range -> ${operand} BETWEEN lakeproof_range[1] AND lakeproof_range[2])`;
      return `(${operand} BETWEEN ${ends[0]} AND ${ends.at(-1)} AND ${isInOne})`;
    });
    return `(${wide.join(' OR ')}`;
  },
);

export function inTrinoSql(select: string): string {
  const withOwnFunctions = select
    .replace(/^SELECT repeat\('x', (\d+)\)$/, "SELECT rpad('', $1, 'x')")
    .replace(/^SELECT DISTINCT left\((.*?), 10\) FROM /s, 'SELECT DISTINCT substr($1, 1, 10) FROM ');
  return longIntegers(longLists(manyRanges(withOwnFunctions)));
}
