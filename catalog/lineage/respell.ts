import { GROUP, NAME, type Outline } from './outline.ts';

const pattern = (source: string): RegExp => new RegExp(source.replaceAll(' ', '\\s+'), 'giu');

const TABLE = `${NAME}(?:\\.${NAME})*`;
const CREATE = `^\\s*create (?:or replace )?(?:temp(?:orary)? |unlogged )?table (?:if not exists )?${TABLE}(?:\\s*${GROUP})?`;
const RECORD_FUNCTION = `\\b(?:jsonb?_(?:to|populate)_record(?:set)?|dblink|crosstab)\\s*${GROUP}`;

/** Forms that the parser refuses, each with one that it reads and that has the same lineage. */
const PLAINER: [RegExp, string][] = (
  [
    ['\\bcreate (?:local|global) (?=temp)', 'create '],
    ['\\bon commit (?:drop|delete rows|preserve rows)\\b', ''],
    ['\\bwith no data\\s*$', 'limit 0'],
    ['\\bwith data\\s*$', ''],
    ['\\binto (temp(?:orary)?) table\\b', 'into $1'],
    ['\\bdrop temporary table\\b', 'drop table'],
    ['//', '/'],
    ['^\\s*alter materialized view\\b', 'alter view'],
    [`(${CREATE}(?:\\s*\\w+\\s*=\\s*\\w+)*) (?=select\\b)`, '$1 as '],
    [`(${CREATE}\\s*as) (?:table|from)\\b`, '$1 select * from'],
    [`(${CREATE}\\s*as) (values\\b[^]*)`, '$1 select * from ($2) v'],
    [`\\b(values[^]*)\\bas (${NAME}\\s*${GROUP})\\s*(?=on duplicate)`, 'select * from ($1) as $2 '],
    // A function in FROM sees the tables before it in any case.
    [`\\bpg_catalog\\.(?=${NAME}${GROUP})`, ''],
    [`\\blateral (?=${NAME}\\.${NAME}\\s*${GROUP})`, ''],
    // One name in place of two keeps it from being taken for a built-in function.
    [`${NAME}\\.${NAME}(?=\\s*${GROUP}\\s*with ordinality)`, 'qualified_function'],
    // MySQL prints these in a view's casts and in the columns of JSON_TABLE.
    ['(?<=\\S) (?:charset|character set|collate) \\w+', ''],
    // Both put the results of their arguments side by side.
    [`\\brows from\\s*(?=${GROUP})`, 'unnest'],
  ] as const
).map(([source, replacement]) => [pattern(source), replacement]);

const COLUMN_DEFINITIONS = pattern(
  `(${RECORD_FUNCTION}(?:\\s*with ordinality)?)\\s*(?:as\\b)?\\s*(?!on\\b|where\\b|using\\b)(${NAME})?\\s*(${GROUP})`,
);
const ROW_ASSIGNMENT = pattern(`(?<=\\bset\\s*|,\\s*)(${GROUP})\\s*=\\s*(?:row\\s*)?(${GROUP})`);
const ELEMENT_ASSIGNMENT = pattern(`((?:\\bset |,\\s*)(${NAME}))(?:\\[[^\\]]*\\])+\\s*=`);
const RENAME_TABLE = /^\s*rename\s+tables?\s/i;
const FIRST_NAME = new RegExp(NAME, 'u');

/** Commas in square brackets part no items. */
const itemsOf = (list = ''): string[] => list.match(/(?:\[(?:[^[\]]|\[[^\]]*\])*\]|[^,])+/g) ?? [];

/** A statement's SQL in forms that the parser reads. It is only for tracing, and is never run. */
export function respell(statement: string, outline: Outline): string {
  const withoutTypes = (_: string, call: string, alias: string | undefined, definitions: string): string => {
    const names = itemsOf(outline.inside(definitions)).map((definition) => FIRST_NAME.exec(definition)?.[0]);
    return `${call} as ${alias ?? 'record'}(${names.join(', ')})`;
  };
  const oneByOne = (whole: string, targets: string, row: string): string => {
    const names = itemsOf(outline.inside(targets));
    const isQuery = /^\s*(select|with)\b/i.test(outline.inside(row) ?? '');
    const places = names.map((_, at) => `place_${at}`);
    const values = isQuery
      ? places.map((place) => `(select ${place} from ${row} as assigned(${places.join(', ')}))`)
      : itemsOf(outline.inside(row));
    return values.length === names.length ? names.map((name, at) => ` ${name} = ${values[at]}`).join(',') : whole;
  };
  if (RENAME_TABLE.test(statement)) {
    const renames = statement.replace(RENAME_TABLE, '').split(',');
    return outline.toSql(renames.map((one) => `alter table ${one.replace(/\sto\s/i, ' rename to ')}`).join(';'));
  }
  return outline.toSql(statement, (level) => {
    const plainer = PLAINER.reduce((text, [form, replacement]) => text.replace(form, replacement), level);
    const assigned = /\bset\b/i.test(plainer)
      ? plainer.replace(ROW_ASSIGNMENT, oneByOne).replace(ELEMENT_ASSIGNMENT, '$1 =')
      : plainer;
    // Within ROWS FROM a function has no alias.
    const isItem = level !== statement && !/\b(from|join)\b/i.test(level);
    return assigned.replace(COLUMN_DEFINITIONS, isItem ? (_, call) => call : withoutTypes);
  });
}
