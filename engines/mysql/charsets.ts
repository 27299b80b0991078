import type { Column } from '../../catalog/table.ts';
import type { Row } from '../engine.ts';
import { quote } from './dialect.ts';

/** Every byte sequence that these can store has a Unicode character. */
const FULLY_MAPPED_CHARSETS = /^(utf|ucs2|latin1$|binary$)/;

/** The server turns a byte that has no Unicode character into `?` without a word. */
export async function markUnmappable(
  columns: Column[],
  relation: string,
  session: { rows(sql: string): Promise<Row[]> },
): Promise<void> {
  const texts = columns.filter((column) => column.type.kind === 'text');
  if (texts.length === 0) return;
  const charsetsOf = texts.map(({ name }) => `CHARSET(MIN(${quote(name)}))`);
  const [charsets = []] = await session.rows(`SELECT ${charsetsOf.join(', ')} FROM ${relation} WHERE FALSE`);
  const doubtful = texts.filter((_, index) => !FULLY_MAPPED_CHARSETS.test(charsets[index] ?? ''));
  if (doubtful.length === 0) return;
  const marks = (sql: string): string => `(CHAR_LENGTH(${sql}) - CHAR_LENGTH(REPLACE(${sql}, '?', '')))`;
  const tests = doubtful.map(
    ({ name }) => `MAX(${marks(`CONVERT(${quote(name)} USING utf8mb4)`)} > ${marks(quote(name))})`,
  );
  const [altered = []] = await session.rows(`SELECT ${tests.join(', ')} FROM ${relation}`);
  for (const column of doubtful.filter((_, index) => altered[index] === '1')) {
    column.unreadable = 'it holds bytes that its character set does not map to Unicode';
  }
}
