import type { Column, Table } from '../../../catalog/table.ts';
import type { Row } from '../../engine.ts';
import type { Asker } from '../profile.ts';
import { quote } from './spelling.ts';
import { fromName } from './types.ts';

/* JDBC's own descriptions leave out what is inside a nested type, and whether a timestamp has a zone. DESCRIBE tells. */

/** What DESCRIBE TABLE EXTENDED says. */
export interface Description {
  columns: Column[];
  /** Names of columns, or expressions such as `days(sold)`. */
  partitionedBy: string[];
  /** Such as `Provider`, `Location` and `View Text`. */
  details: Map<string, string>;
}

const toColumn = ([name, nativeType, comment]: Row): Column => ({
  name: name ?? '',
  nativeType: nativeType ?? '',
  type: fromName(nativeType ?? ''),
  comment: comment || undefined,
});

/** The columns come first. A row without a second cell ends a section, or names the next. */
export function readDescription(rows: Row[]): Description {
  const sections = new Map<string, Row[]>();
  const columns: Row[] = [];
  let section = columns;
  for (const row of rows) {
    const [name, value] = row;
    if (value) section.push(row);
    else if (name?.startsWith('# ')) {
      section = [];
      sections.set(name, section);
    }
  }
  const under = (title: string): Row[] => sections.get(`# ${title}`) ?? [];
  // The first of these rows is a header.
  const names = under('Partition Information').slice(1);
  const details = [...under('Detailed Table Information'), ...under('Detailed View Information')];
  return {
    columns: columns.map(toColumn),
    partitionedBy: [...names.map(([name]) => name ?? ''), ...under('Partitioning').map(([, field]) => field ?? '')],
    details: new Map(details.map(([name, value]) => [name ?? '', value ?? ''])),
  };
}

export const isView = ({ details }: Description): boolean => /VIEW/.test(details.get('Type') ?? '');

export const describing = (table: string): string => `DESCRIBE TABLE EXTENDED ${table}`;

/** `listed` is the table whose every column the query selects, if it does. */
export async function describeQuery(sql: string, server: Asker, listed?: Table): Promise<Column[]> {
  const described = (await server.rows(`DESCRIBE QUERY ${sql}`)).map(toColumn);
  const columns = await withWholeTypes(described, `(${sql}) described`, server);
  // A query calls CHAR and VARCHAR `string`, and gives the padding all the same.
  const asInQuery = (nativeType: string): string => nativeType.replace(/\b(var)?char\(\d+\)/g, 'string');
  return columns.map((column) => {
    const declared = listed?.columns.find(({ name }) => name === column.name);
    return declared && asInQuery(declared.nativeType) === column.nativeType ? declared : column;
  });
}

/** DESCRIBE cuts a struct short after 25 fields. */
export async function withWholeTypes(columns: Column[], relation: string, server: Asker): Promise<Column[]> {
  const cut = columns.filter(({ nativeType }) => /\.\.\. \d+ more field/.test(nativeType));
  if (cut.length === 0) return columns;
  const types = cut.map(({ name }) => `typeof(first(${quote(name)}))`);
  const [whole = []] = await server.rows(`SELECT ${types.join(', ')} FROM ${relation} WHERE false`);
  return columns.map((column) =>
    cut.includes(column) ? toColumn([column.name, whole[cut.indexOf(column)] ?? null, column.comment ?? null]) : column,
  );
}
