import type { DuplicateSettings, LinkAttribute } from '../../catalog/linkage.ts';
import { SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { Column } from '../../catalog/table.ts';
import { plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { idText } from '../sheet.ts';
import { columnNamed, type PinnedTable, type Source, type Workbench } from '../workbench.ts';

/*
 * The tables that every later step reads. A profile stands for all rows of a side whose values are the same once
 * normalised, so that a thousand copies cost no more than one.
 *
 *   link_members (n, side, id, age)
 *   link_profiles (n, side, copies, fence, h0_0, h1_0, …)   a hash for each attribute and alternative
 *   link_values0 (h, text, key, holders), link_values1, …   an attribute's distinct values
 */

export interface Field extends LinkAttribute {
  at: number;
  /** Its columns in `link_profiles`. */
  slots: string[];
  category?: string;
}

export interface Records {
  fields: Field[];
  /** The field with the most distinct values. */
  mostTelling: Field;
  /** Rows of two tables are paired, rather than rows of one. */
  across: boolean;
  rows: Sides<number>;
  /** Profiles are numbered from 0, the source's first. */
  profiles: Sides<number>;
}

const LONGEST_TEXT = 2000;
const PLACEHOLDERS = "('', 'n a', 'null', 'none', 'nan', 'unknown')";
const LETTERS = { ß: 'ss', ø: 'o', æ: 'ae', œ: 'oe', ł: 'l', đ: 'd', ı: 'i' };

/** Lower-case words without accents or punctuation. A number keeps its sign and point, and loses trailing zeros. */
const NORMALISE = `
  CREATE OR REPLACE MACRO link_fold(t) AS CASE WHEN strlen(t) = length(t) THEN t ELSE ${Object.entries(LETTERS).reduce(
    (sql, [letter, plain]) => `replace(${sql}, '${letter}', '${plain}')`,
    "nfc_normalize(regexp_replace(t, '([\\p{Latin}\\p{Greek}])\\pM+', '\\1', 'g'))",
  )} END;
  CREATE OR REPLACE MACRO link_words(t) AS CASE
    WHEN regexp_full_match(t, '[a-z]+( [a-z]+)*|-?[0-9]+') THEN t
    WHEN regexp_full_match(t, '-?[0-9]+\\.[0-9]+') THEN rtrim(rtrim(t, '0'), '.')
    ELSE array_to_string(regexp_extract_all(
      CASE WHEN regexp_matches(t, '\\p{Latin}|\\p{Greek}') THEN strip_accents(link_fold(t)) ELSE nfc_normalize(t) END,
      '[\\pL\\pM]+|\\pN+'), ' ') END`;

function instant(cell: string): string {
  return `epoch(TRY_CAST(${cell} AS TIMESTAMPTZ))`;
}

/** SQL for each of a field's slots on one side. */
function slotTexts(field: Field, cells: string[]): string[] {
  const number = (cell: string): string => `TRY_CAST(${cell} AS DOUBLE)`;
  const finite = (sql: string): string => `CASE WHEN isfinite(${sql}) THEN CAST(${sql} AS VARCHAR) END`;
  if (field.within?.kind === 'place') return [cells.map((cell) => finite(number(cell))).join(" || ';' || ")];
  return field.slots.map((_, at) => {
    const cell = cells[at];
    if (cell === undefined) return 'CAST(NULL AS VARCHAR)';
    if (field.within) return finite(field.within.kind === 'time' ? instant(cell) : number(cell));
    return normalised(cell);
  });
}

function normalised(cell: string): string {
  return `link_words(replace(lower(trim(left(${cell}, ${LONGEST_TEXT}))), ' 00:00:00', ''))`;
}

async function loadSide(
  bench: Workbench,
  name: SideName,
  side: PinnedTable,
  label: string,
  fields: Field[],
  { id, block, keep }: DuplicateSettings,
): Promise<void> {
  const wanted: Column[] = [];
  const cellOf = (written: string): string => {
    const column = columnNamed(side.snapshot.columns, written, label);
    if (!wanted.includes(column)) wanted.push(column);
    return `c${wanted.indexOf(column)}`;
  };
  const ids = id[name].map(cellOf);
  if (ids.length === 0) throw new Unverifiable(say`There is no key in ${words(label)}, so an id column must be named.`);
  const age = keep && cellOf(keep.column);
  const items = [
    `${SIDES.indexOf(name)}::TINYINT AS side`,
    `${idText(ids)} AS id`,
    `${age ? `{a: coalesce(TRY_CAST(${age} AS DECIMAL(38, 9)), TRY_CAST(${instant(age)} AS DECIMAL(38, 9))), b: ${age}}` : 'NULL'} AS age`,
    `hash(concat_ws(';', ''${block.map((column) => `, coalesce(replace(${normalised(cellOf(column))}, ' ', ''), '')`).join('')})) AS block`,
    ...fields.flatMap((field) =>
      slotTexts(field, field.columns[name].map(cellOf)).map((sql, at) => `${sql} AS ${field.slots[at]}`),
    ),
  ];
  await bench.read(side, wanted, async (from) => {
    await requireReadable(bench, from, fields, (field) => field.columns[name].map(cellOf), label);
    await bench.run(`${name === 'source' ? 'CREATE OR REPLACE TABLE link_rows AS' : 'DELETE FROM link_rows WHERE side = 1; INSERT INTO link_rows'}
      SELECT ${items} FROM ${from}`);
  });
  const [[unnamed = 0, repeats = 0] = []] = await bench.numbers(
    `SELECT count(*) - count(id), count(id) - count(DISTINCT id) FROM link_rows WHERE side = ${SIDES.indexOf(name)}`,
  );
  const faults = [
    ...(unnamed > 0 ? [`is NULL in ${plural(unnamed, 'row')}`] : []),
    ...(repeats > 0 ? [`is not unique: it repeats an earlier value in ${plural(repeats, 'row')}`] : []),
  ];
  if (faults.length > 0) {
    throw new Unverifiable(
      say`The id \`${words(id[name].join(', '))}\` of ${words(label)} ${words(faults.join(', and '))}. Name columns that tell every row apart.`,
    );
  }
}

/** A value that cannot be measured would pass for a missing one. */
async function requireReadable(
  bench: Workbench,
  from: string,
  fields: Field[],
  cellsOf: (field: Field) => string[],
  label: string,
): Promise<void> {
  for (const field of fields.filter(({ within }) => within)) {
    const isTime = field.within?.kind === 'time';
    const faulty = cellsOf(field).map(
      (cell) => `(trim(${cell}) <> '' AND TRY_CAST(${cell} AS ${isTime ? 'TIMESTAMPTZ' : 'DOUBLE'}) IS NULL)`,
    );
    const rows = await bench.count(`${from} WHERE ${faulty.join(' OR ')}`);
    if (rows > 0) {
      throw new Unverifiable(
        say`\`${field}\` has a \`within\`, but is not ${isTime ? 'an ISO date or time' : 'a number'} in ${plural(rows, 'row')} of ${words(label)}.`,
      );
    }
  }
}

const hashOf = (text: string): string =>
  `CASE WHEN ${text} NOT IN ${PLACEHOLDERS} THEN hash(replace(${text}, ' ', '')) END`;

/** Copies one side or two to the workbench. */
export async function loadRecords(
  bench: Workbench,
  sides: { source: Source; target?: Source },
  settings: DuplicateSettings,
): Promise<Records> {
  const fields = settings.attributes.map((attribute, at): Field => {
    const { source, target } = attribute.columns;
    const length = attribute.within?.kind === 'place' ? 1 : Math.max(source.length, sides.target ? target.length : 0);
    return {
      ...attribute,
      at,
      category: sides.source.categoryOf?.(source[0] ?? ''),
      slots: Array.from({ length }, (_, slot) => `h${at}_${slot}`),
    };
  });
  await bench.run(NORMALISE);
  for (const name of SIDES) {
    const side = sides[name];
    await side?.pin((pinned) => loadSide(bench, name, pinned, side.label, fields, settings));
  }
  const slots = fields.flatMap((field) => field.slots);
  const strict = fields.flatMap((field) =>
    field.mustMatch && !field.within && field.slots.length === 1 ? field.slots : [],
  );
  await bench.create(
    'link_hashed',
    `SELECT dense_rank() OVER (ORDER BY side, block, ${slots})::INTEGER - 1 AS n, *
     FROM (SELECT side, id, age, block, ${slots.map((slot) => `${hashOf(slot)} AS ${slot}`)} FROM link_rows)`,
  );
  await bench.create('link_members', 'SELECT n, side, id, age FROM link_hashed');
  await bench.create(
    'link_profiles',
    `SELECT n, side, count(*)::INTEGER AS copies, hash(${['block', ...strict]}) AS fence, ${slots}
     FROM link_hashed GROUP BY n, side, block, ${slots}`,
  );
  await bench.drop('link_hashed');
  for (const { at, slots: own } of fields) {
    await bench.create(
      `link_values${at}`,
      `SELECT h, text, replace(text, ' ', '') AS key, holders
       FROM (SELECT ${hashOf('t')} AS h, min(t) AS text FROM (SELECT unnest([${own}]) AS t FROM link_rows) GROUP BY h)
       JOIN (SELECT h, count(*)::INTEGER AS holders FROM (SELECT unnest([${own}]) AS h FROM link_profiles) GROUP BY h)
       USING (h)`,
    );
  }
  await bench.drop('link_rows');
  const [distinct = []] = await bench.numbers(
    `SELECT ${fields.map(({ at }) => `(SELECT count(*) FROM link_values${at})`)}`,
  );
  const counted = async (table: string): Promise<Sides<number>> => ({
    source: await bench.count(`${table} WHERE side = 0`),
    target: await bench.count(`${table} WHERE side = 1`),
  });
  return {
    fields,
    mostTelling: fields[distinct.indexOf(Math.max(...distinct))] as Field,
    across: sides.target !== undefined,
    rows: await counted('link_members'),
    profiles: await counted('link_profiles'),
  };
}

/** How many profiles each one could be paired with. */
export function populationOf({ across, profiles }: Records): number {
  return Math.max(1, across ? Math.max(profiles.source, profiles.target) : profiles.source);
}

export function possiblePairs({ across, profiles: { source, target } }: Records): number {
  return Math.max(1, across ? source * target : (source * (source - 1)) / 2);
}
