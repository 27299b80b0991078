import type { Column } from '../../catalog/table.ts';
import { textField } from '../sql/converting.ts';
import { hashOfTexts } from '../sql/hash.ts';
import { allRows, oneIf } from '../sql/select.ts';
import type { Channel } from './channel.ts';
import type { Known } from './delivery.ts';

/* Whether a dialect's `converting` gives the known answers. */

/** Back across midnight and the start of a year, and by an offset that is no whole number of minutes. */
const SHIFT_SECONDS = -90_061;

async function gives(channel: Channel, cases: [sql: string, expected: string | null][]): Promise<boolean> {
  const [row] =
    (await channel.select({ ...allRows(channel.dialect.oneRow), columns: cases.map(([sql]) => sql) })) ?? [];
  return row !== undefined && cases.every(([, expected], at) => row[at] === expected);
}

export async function convertsRight(channel: Channel): Promise<boolean> {
  const { converting, hash } = channel.dialect;
  if (!converting || !hash) return false;
  const { concat, named } = converting;
  const token = textField(concat(["'t'", "'A b '"]));
  return gives(channel, [
    [named("'abcd'", (name) => concat([`substring(${name} FROM 2 FOR 2)`, `substring(${name} FROM 4)`])), 'bcd'],
    [concat(["'a'", "substring('a' FROM 3)"]), 'a'],
    [concat(["'a'", "CASE 'a ' WHEN 'a' THEN 'padded' WHEN 'A ' THEN 'folded' END"]), null],
    ["replace('a;b;', ';', '!,')", 'a!,b!,'],
    [hash([token]), String(hashOfTexts([token], ['tA b ']))],
  ]);
}

/** For a column of timestamps. A session on another clock than UTC fails it. */
export async function shiftsRight(channel: Channel, column: Column, known: Known[]): Promise<boolean> {
  const { dialect } = channel;
  const { type } = column;
  if (!dialect.converting || type.kind !== 'timestamp') return false;
  const { shifted } = dialect.converting;
  const clock: Column = { ...column, type: { ...type, zoned: false } };
  const cases = known.flatMap(({ sql, text }): [string, string | null][] => {
    const inUtc = dialect.sortable({ sql, column });
    const moved = (seconds: string): string =>
      dialect.text({ value: { sql: shifted({ sql: inUtc, column: clock }, seconds), column: clock }, peer: type });
    const [whole = '', fraction] = text.split('.');
    return [
      [moved(String(SHIFT_SECONDS)), later(whole, SHIFT_SECONDS) + (fraction ? `.${fraction}` : '')],
      [moved('CASE WHEN 1 = 0 THEN 1 END'), null],
      [oneIf(`${inUtc} < ${dialect.timestamp(whole)}`), '0'],
      [oneIf(`${inUtc} < ${dialect.timestamp(later(whole, 1))}`), '1'],
    ];
  });
  return cases.length > 0 && gives(channel, cases);
}

function later(clock: string, seconds: number): string {
  const iso = new Date(Date.parse(`${clock.replace(' ', 'T')}Z`) + seconds * 1000).toISOString();
  return `${iso.slice(0, 10)} ${iso.slice(11, 19)}`;
}
