import { Decimal } from 'decimal.js';
import type { Column } from '../../catalog/table.ts';
import { familyOf } from '../../catalog/types.ts';
import { hashOfTexts } from '../sql/hash.ts';
import { allRows, type Rows, subquery } from '../sql/select.ts';
import type { Channel } from './channel.ts';
import type { Known } from './delivery.ts';

/* Whether what a dialect would push down gives the answers that are known for the proof's constants. */

const Exact = Decimal.clone({ precision: 2000 });
const VALUE = 'lakeproof_value';
/** The sum of so many hashes mostly overflows 64 bits. */
const COPIES = 32;

function rowsOf({ dialect }: Channel, constants: string[]): Rows {
  const selects = constants.map((value) => ({ ...allRows(dialect.oneRow), columns: [{ value, name: VALUE }] }));
  return subquery('lakeproof_known', ...selects);
}

export async function hashesRight(channel: Channel, column: Column, known: Known[]): Promise<boolean> {
  const { hash } = channel.dialect;
  if (!hash) return false;
  // Only some types are hashed with their length.
  const ways = familyOf(column.type) === 'text' ? [true] : [true, false];
  const fields = known.flatMap(({ sql }) =>
    ways.map((withLength) => ({ value: { sql, column }, peer: column.type, withLength })),
  );
  const texts = known.flatMap(({ text }) => ways.map(() => text));
  const select = { ...rowsOf(channel, Array(COPIES).fill('1')), columns: [`sum(${hash(fields)})`] };
  const [[sum] = []] = (await channel.select(select)) ?? [];
  return sum === String(BigInt(COPIES) * hashOfTexts(fields, texts));
}

/** The first value is the largest, and is summed twice, which overflows its own type. */
export async function sumsRight(channel: Channel, column: Column, known: Known[]): Promise<boolean> {
  const { dialect } = channel;
  const sum = column.type.kind === 'float' ? undefined : dialect.exactSum({ sql: VALUE, column });
  if (sum === undefined) return true;
  const summed = [...known, ...known.slice(0, 1)];
  const constants = summed.map(({ sql }) => sql);
  const select = { ...rowsOf(channel, constants), columns: [sum] };
  const [[total = null] = []] = (await channel.select(select)) ?? [];
  return total !== null && Exact.sum(...summed.map(({ text }) => text)).eq(total);
}

export async function variesRight(channel: Channel): Promise<boolean> {
  const { dialect } = channel;
  if (!dialect.variance) return false;
  const column: Column = { name: VALUE, nativeType: 'INTEGER', type: { kind: 'integer', bits: 32, signed: true } };
  const rough = dialect.approximate({ sql: VALUE, column });
  const select = { ...rowsOf(channel, ['1', '2']), columns: [dialect.variance(rough), `avg(${rough})`] };
  const [figures] = (await channel.select(select)) ?? [];
  return figures?.map(Number).join() === '0.25,1.5';
}

export async function sortsRight(channel: Channel): Promise<boolean> {
  const { dialect } = channel;
  if (!dialect.byCodePoint) return false;
  // UTF-16 has the last two the other way round.
  const inOrder = ['B', 'a', 'a ', 'z', 'é', '\uff21', '😀'];
  const column: Column = { name: VALUE, nativeType: 'VARCHAR', type: { kind: 'text' } };
  const text = dialect.byCodePoint(dialect.text({ value: { sql: VALUE, column }, peer: column.type }));
  const constants = inOrder.toReversed().map((value) => dialect.literal(value));
  const rows = rowsOf(channel, constants);
  const sorted = await channel.select({ ...rows, columns: [text], groupBy: [text], orderBy: [text] });
  return JSON.stringify(sorted?.flat()) === JSON.stringify(inOrder);
}
