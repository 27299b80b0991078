import { chunked, quoteText } from './text.ts';

/* The checks write a few things alike for every engine that Trino reads otherwise, or cannot plan at that size. */

/** Text, quoted names and comments, which are passed over. */
const OPAQUE = String.raw`'[^']*'|"[^"]*"|--[^\n]*|/\*.*?\*/`;
/** A column, or a user's expression as `enclose` leaves it. */
const OPERAND = String.raw`("(?:[^"]|"")+"|\(.{1,2000}?\n\))`;
const TEXT = "'(?:[^']|'')*'";
const MOST_LITERALS = 100;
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
function longList(
  item: string,
  read: (items: string[]) => { type: string; values: string[] },
): (sql: string) => string {
  return respeller(String.raw` IN \((${item}(?:, ${item}){${MOST_LITERALS},})\)`, (list) => {
    const { type, values } = read(list.match(new RegExp(item, 'g')) as string[]);
    const texts = `CAST(JSON ${quoteText(JSON.stringify(values))} AS ARRAY(VARCHAR))`;
    return ` IN (SELECT CAST(item AS ${type}) FROM UNNEST(${texts}) AS lakeproof_list(item))`;
  });
}

const unquoted = (item: string): string =>
  item.slice(item.indexOf("'") + 1, item.lastIndexOf("'")).replaceAll("''", "'");

const longLists = [
  longList(String.raw`-?\d+`, (values) => ({ type: values.some(exceedsBigint) ? 'DECIMAL(38, 0)' : 'BIGINT', values })),
  longList(TEXT, (items) => ({ type: 'VARCHAR', values: items.map(unquoted) })),
  longList(String.raw`CAST\(${TEXT} AS UUID\)`, (items) => ({ type: 'UUID', values: items.map(unquoted) })),
];

/** Trino never reads text as a time of its own accord. */
const watermark = respeller(
  String.raw`\(${OPERAND} >= ('\d{4,}-\d\d-\d\d[ \d:]*') OR \1 IS NULL\)`,
  (operand, bound) => `(${operand} >= TIMESTAMP ${bound} OR ${operand} IS NULL)`,
);

/** In Trino, `repeat` makes an array. */
const linkProbe = respeller(String.raw`^SELECT repeat\('x', (\d+)\)$`, (length) => `SELECT rpad('', ${length}, 'x')`);

/** Hundreds of ranges overflow a compiled method. A few wide ones still skip files, and a lambda tests the rest. */
const manyRanges = respeller(
  String.raw`\(${OPERAND}( BETWEEN -?\d+ AND -?\d+(?: OR \1 BETWEEN -?\d+ AND -?\d+){${MOST_RANGES},})(?=\)| OR )`,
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
  return [linkProbe, watermark, manyRanges, ...longLists, longIntegers].reduce((sql, respell) => respell(sql), select);
}
