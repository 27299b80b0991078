/*
 * A constant that was read from the data, such as a key or the bound of a range, stands in SQL behind a comment that
 * gives its length. So the SQL stays a plain string that any engine runs, and nothing in the constant can end it early.
 */

const MARK = /\/\*data (\d+)\*\//;

/** Marks SQL that spells one or more values of the data. */
export function dataConstant(sql: string): string {
  return `/*data ${sql.length}*/${sql}`;
}

export function holdsData(sql: string): boolean {
  return MARK.test(sql);
}

/** The statement as it is recorded: with `?` in place of each `dataConstant`. */
export function withPlaceholders(sql: string): string {
  let recorded = '';
  let rest = sql;
  for (let mark = MARK.exec(rest); mark; mark = MARK.exec(rest)) {
    recorded += `${rest.slice(0, mark.index)}?`;
    rest = rest.slice(mark.index + mark[0].length + Number(mark[1]));
  }
  return recorded + rest;
}
