import { conceptOf, hasTellingValues, haveLikeTypes } from './likeness.ts';
import { groupBy } from './names.ts';
import { overlap, type Survey, type SurveyedColumn } from './survey.ts';
import { familyOf } from './types.ts';

/** One piece of information that several marts hold. */
export interface Attribute {
  name: string;
  columns: string[];
  /** Whether lineage leads all its columns back to one source. */
  sources: 'one' | 'several';
}

/** Categories that name one attribute, however the column is called. A `name` may be a first or a last one. */
const SINGLE_ATTRIBUTES = ['email', 'postal_code', 'birth_date', 'payment_card', 'bank_account', 'ip_address'];
const SAME_VALUES = 0.6;
/** A value that more columns than this share, such as "unknown", links none of them. */
const MOST_SHARERS = 50;

const nameOf = (column: SurveyedColumn): string =>
  SINGLE_ATTRIBUTES.includes(column.flag?.category ?? '') ? (column.flag?.category as string) : conceptOf(column);

/** Finds the attributes that more than one mart has, from names, types and overlapping values. */
export function commonAttributes({ columns, lakes, lineage }: Survey): Attribute[] {
  const inMarts = [...columns.values()].filter(
    ({ connection, table }) => !lakes.has(connection) && table.kind === 'table',
  );
  const groupOf = new Map<SurveyedColumn, SurveyedColumn[]>();
  const byName = groupBy(inMarts, (column) => `${nameOf(column)} ${column.flag ? '' : familyOf(column.column.type)}`);
  for (const group of byName.values()) for (const column of group) groupOf.set(column, group);

  const holders = inMarts
    .filter(hasTellingValues)
    .flatMap((column) => (column.sample?.sketch.slice(0, 16) ?? []).map((hash) => ({ hash, column })));
  for (const sharers of groupBy(holders, ({ hash }) => hash).values()) {
    for (const { column: a } of sharers.length <= MOST_SHARERS ? sharers : []) {
      for (const { column: b } of sharers) {
        const [first = [], second = []] = [groupOf.get(a), groupOf.get(b)];
        if (
          first === second ||
          a.connection === b.connection ||
          !haveLikeTypes(a, b) ||
          overlap(a.sample, b.sample) < SAME_VALUES
        )
          continue;
        first.push(...second);
        for (const column of second) groupOf.set(column, first);
      }
    }
  }
  return [...new Set(groupOf.values())]
    .filter((group) => new Set(group.map(({ connection }) => connection)).size > 1)
    .map((group): Attribute => {
      const origins = new Set(group.flatMap(({ id }) => lineage.origins(id)));
      return {
        name: nameOf(group[0] as SurveyedColumn),
        columns: group.map(({ id }) => id).sort(),
        sources: origins.size === 1 ? 'one' : 'several',
      };
    })
    .sort((a, b) => a.name.localeCompare(b.name));
}
