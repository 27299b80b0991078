import { commonAttributes } from '../catalog/attributes.ts';
import { type LakeDialect, lakeName, lakeType } from '../catalog/lake-types.ts';
import { groupBy } from '../catalog/names.ts';
import type { Survey, SurveyedColumn } from '../catalog/survey.ts';
import { type Column, naturalKey } from '../catalog/table.ts';
import { isUntyped, type LogicalType } from '../catalog/types.ts';

/** The needed attributes of one kind of thing, from every mart that has them. */
export interface PlannedView {
  name: string;
  attributes: { name: string; columns: string[]; personal: boolean }[];
  /** As `lakeproof query` reads it. */
  select: string;
}

export interface PlannedTable {
  source: string;
  columns: { name: string; sourceType: string; type: string; caveat?: string }[];
  ddl: string;
}

export interface WarehousePlan {
  views: PlannedView[];
  tables: PlannedTable[];
}

/** The tables of different marts that hold one kind of thing, and for each attribute the columns that hold it. */
interface Entity {
  tables: SurveyedColumn[];
  attributes: SurveyedColumn[][];
}

const quote = (name: string): string => lakeName(name, 'duckdb');
/** A name could otherwise end a comment, and go on as SQL. */
export const comment = (text: string): string => `-- ${text.replace(/[\p{Cc}\u2028\u2029]/gu, ' ')}`;

function unusedName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${wanted}_${copy}`;
  taken.add(name.toLowerCase());
  return name;
}

/** Each marked table is joined, in each other mart, by the table that shares most of its marked attributes. */
function subjectsOf(survey: Survey, marked: SurveyedColumn[]): Entity[] {
  const kin = new Map<string, SurveyedColumn[]>();
  for (const { columns } of commonAttributes(survey))
    for (const id of columns)
      kin.set(
        id,
        columns.flatMap((other) => survey.columns.get(other) ?? []),
      );
  const inTable = (column: SurveyedColumn, table: string): SurveyedColumn[] =>
    column.tableId === table ? [column] : (kin.get(column.id) ?? []).filter(({ tableId }) => tableId === table);
  const all = groupBy(survey.columns.values(), ({ tableId }) => tableId);
  const waiting = groupBy(marked, ({ tableId }) => tableId);
  const subjects: Entity[] = [];
  for (const [id, own] of waiting) {
    const first = own[0] as SurveyedColumn;
    const shared = (columns: SurveyedColumn[] = [], other: SurveyedColumn): number =>
      columns.filter((column) => inTable(column, other.tableId).length > 0).length;
    const others = own
      .flatMap((column) => kin.get(column.id) ?? [])
      .filter(({ connection }) => connection !== first.connection);
    const partners = [...groupBy(others, ({ connection }) => connection).values()].flatMap((candidates) =>
      candidates
        .sort((a, b) => shared(own, b) - shared(own, a) || shared(all.get(id), b) - shared(all.get(id), a))
        .slice(0, 1),
    );
    const tables = [first, ...partners];
    const attributes: SurveyedColumn[][] = [];
    for (const column of tables.flatMap(({ tableId }) => waiting.get(tableId) ?? [])) {
      const taken = attributes.flat();
      if (taken.includes(column)) continue;
      attributes.push(
        tables.flatMap(({ tableId }) => inTable(column, tableId).find((one) => !taken.includes(one)) ?? []),
      );
    }
    for (const { tableId } of partners) waiting.delete(tableId);
    subjects.push({ tables, attributes });
  }
  return subjects;
}

/** A union would round where the kinds differ, so such values are exposed as text. */
function unitesExactly(types: LogicalType[]): boolean {
  const shapes = new Set(types.map((type) => (isUntyped(type) ? 'untyped' : lakeType(type, 'duckdb').sql)));
  const areSmallIntegers = types.every((type) => type.kind === 'integer' && type.bits <= 64);
  return (
    types.length === 1 ||
    areSmallIntegers ||
    (shapes.size === 1 && !shapes.has('untyped') && !types.some((type) => lakeType(type, 'duckdb').caveat))
  );
}

function viewOf({ tables, attributes }: Entity, name: string): PlannedView {
  const taken = new Set(['source', 'source_key']);
  const named = attributes.map((columns) => ({ name: unusedName(columns[0]?.column.name ?? '', taken), columns }));
  const branches = tables.map(({ tableId, connection, table }) => {
    const key = naturalKey(table).map((part) => `CAST(${quote(part)} AS VARCHAR)`);
    const items = named.map(({ name: alias, columns }) => {
      const own = columns.find((column) => column.tableId === tableId);
      if (!own) return `NULL AS ${quote(alias)}`;
      const isExact = unitesExactly(columns.map(({ column }) => column.type));
      return `${isExact ? quote(own.column.name) : `CAST(${quote(own.column.name)} AS VARCHAR)`} AS ${quote(alias)}`;
    });
    const origin = [
      `'${tableId.replaceAll("'", "''")}' AS source`,
      `${key.join(" || '|' || ") || 'NULL'} AS source_key`,
    ];
    const from = [connection, table.schema, table.name].filter((part) => part !== '').map(quote);
    return `SELECT\n  ${[...origin, ...items].join(',\n  ')}\nFROM ${from.join('.')}`;
  });
  return {
    name,
    attributes: named.map(({ name: alias, columns }) => ({
      name: alias,
      columns: columns.map(({ id }) => id),
      personal: columns.some(({ flag }) => flag),
    })),
    select: branches.join('\nUNION ALL\n'),
  };
}

/** Marts accept values that their declared types do not suggest. */
function typeFor({ type, nativeType }: Column, dialect: LakeDialect): ReturnType<typeof lakeType> {
  // MySQL's TIME is a duration of up to 838 hours, of either sign.
  const isDuration = type.kind === 'time' && /^time(\(\d\))?$/.test(nativeType);
  const keepsOffset = type.kind === 'time' && /with time zone|timetz/i.test(nativeType);
  if (!isDuration && !keepsOffset) return lakeType(type, dialect);
  return { ...lakeType({ kind: 'text' }, dialect), caveat: isDuration ? 'it may exceed a day' : 'it has an offset' };
}

function tableOf(needed: SurveyedColumn[], dialect: LakeDialect, name: string): PlannedTable {
  const { table, tableId } = needed[0] as SurveyedColumn;
  const wanted = new Set([...naturalKey(table), ...needed.map(({ column }) => column.name)]);
  const columns = table.columns
    .filter((column) => wanted.has(column.name))
    .map((column) => ({ column, ...typeFor(column, dialect) }));
  const lines = columns.map(({ column, sql, caveat }, at) => {
    const line = `  ${lakeName(column.name, dialect)} ${sql}${column.nullable === false ? ' NOT NULL' : ''}`;
    return `${line}${at < columns.length - 1 ? ',' : ''}${caveat ? ` ${comment(`${column.nativeType} as text: ${caveat}`)}` : ''}`;
  });
  return {
    source: tableId,
    columns: columns.map(({ column, sql, caveat }) => ({
      name: column.name,
      sourceType: column.nativeType,
      type: sql,
      caveat,
    })),
    ddl: `CREATE TABLE ${lakeName(name, dialect)} (\n${lines.join('\n')}\n);`,
  };
}

export function planWarehouse(survey: Survey, marked: SurveyedColumn[], dialect: LakeDialect): WarehousePlan {
  const subjects = subjectsOf(survey, marked);
  const needed = [
    ...groupBy(
      subjects.flatMap(({ attributes }) => attributes.flat()),
      ({ tableId }) => tableId,
    ).values(),
  ];
  const taken = new Set<string>();
  return {
    views: subjects.map((subject) => viewOf(subject, unusedName(subject.tables[0]?.table.name ?? '', taken))),
    tables: needed.map((columns) => {
      const { connection, table } = columns[0] as SurveyedColumn;
      return tableOf(columns, dialect, unusedName(`${connection}_${table.name}`, taken));
    }),
  };
}
