import { otherSide, type SideName } from '../catalog/rules.ts';
import { type Sentence, say, words } from '../catalog/sentence.ts';
import type { Column } from '../catalog/table.ts';
import { familyOf, isUntyped, type LogicalType } from '../catalog/types.ts';
import { count } from '../cutover/wording.ts';
import type { Mention, Snapshot } from '../engines/engine.ts';
import { Interrupted, Unverifiable } from '../engines/errors.ts';
import type { Rows } from '../engines/sql/select.ts';
import type { ColumnPairing } from './columns.ts';
import { type Comparison, dated } from './comparison.ts';
import { DAY_SECONDS, showInstant } from './values/instants.ts';
import { MAPPED } from './values/options.ts';
import { type Domain, readerFor, type Spelling } from './values/readers.ts';
import type { ValueRule } from './values/rule.ts';
import { pooledSpellings, spellingOf } from './values/spelling.ts';

/*
 * A lake may hold numbers and times as strings, among which '10' < '9'. To SQL, all columns of a text file are such.
 * So where a condition compares a string column as it is, the column is given its partner's type. Everywhere else,
 * as in LIKE or a function, it stays text.
 */

/** Of values that SQL cannot read by itself, and that are read here and handed to it. */
const MOST_RESPELLED = 500_000;
const CLOCK = '([01]?\\d|2[0-3]):[0-5]\\d(:[0-5]\\d(\\.\\d+)?)?';

/** The spellings that a cast reads as the comparison of values does. */
const PLAIN: Partial<Record<Domain, string>> = {
  number: '[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d+)?',
  instant: `\\d{4}-\\d\\d?-\\d\\d?([ T]${CLOCK}(Z|[+-]\\d\\d(:?\\d\\d)?)?)?`,
  duration: CLOCK,
};

/** A column that SQL sees as text, and whose partner is a number or a time. */
interface Candidate {
  column: Column;
  peer: LogicalType;
  /** Undefined if the column is ignored or computed. */
  rule?: ValueRule;
}

interface Typed {
  sql: string;
  /** A condition that holds for the cells that spell no value of the type. Undefined if there are none. */
  isUnread?: string;
}

/** The SQL of a `where` or a `deleted_when` on one side's rows. */
export async function conditionOn(
  comparison: Comparison,
  pairing: ColumnPairing,
  side: SideName,
  option: 'where' | 'deleted_when',
  condition: string,
): Promise<string> {
  const { snapshot, rows } = comparison.sides[side];
  const { dialect } = snapshot;
  const written = dated(condition, comparison.asOf);
  if (!snapshot.namesIn || !snapshot.columns.some(isSeenAsText)) return dialect.userSql(written);

  const candidates = candidatesOf(pairing, side);
  const mentions = await snapshot.namesIn(written);
  const asStored = (mention: Mention): string => withNulls(written, mention, snapshot, pairing);
  const asText = dialect.userSql(replacing(written, mentions, asStored));
  const typedMentions = new Map<Mention, string>();
  const typed = new Map<Candidate, Typed>();
  const orderedAsText = new Set<Candidate>();
  for (const mention of mentions.filter(({ isCompared }) => isCompared)) {
    const { name, constants, isOrdered } = mention;
    const candidate = candidates.find(({ column }) => column.name.toLowerCase() === name.toLowerCase());
    if (!candidate) continue;
    if (!constants.every((constant) => isValueOf(candidate.peer, constant))) {
      if (isOrdered) orderedAsText.add(candidate);
      continue;
    }
    const own = typed.get(candidate) ?? (await typedColumn(snapshot, rows, candidate, side));
    typed.set(candidate, own);
    typedMentions.set(mention, own.sql);
  }
  const warn = (some: Pick<Candidate, 'column'>[], when: string): void => {
    if (some.length === 0) return;
    snapshot.notes.unshift(
      say`\`${words(option)}\` compares ${namesOf(some)} as text${words(when)}, so it may choose other rows than are meant. Cast the column in the condition.`,
    );
  };
  warn([...orderedAsText], ', since a constant is no plain number or ISO time');
  warn(spelledFreely(pairing, side, mentions), ", though its partner's type has several spellings of a value");
  const asTyped = dialect.userSql(replacing(written, mentions, (one) => typedMentions.get(one) ?? asStored(one)));
  const fitsTypes = typed.size > 0 && !(await refusalOf(snapshot, rows, asTyped));
  const doubtful = [...typed].filter(([, { isUnread }]) => !fitsTypes || isUnread);
  if (fitsTypes && doubtful.length === 0) return asTyped;

  const refusal = await refusalOf(snapshot, rows, asText);
  const columns = doubtful.map(([candidate]) => candidate);
  if (refusal && fitsTypes)
    throw new Unverifiable(
      say`\`${words(option)}\` compares ${namesOf(columns)}, where some text cannot be read as its partner's type. Name such text in \`null_values\`, or use TRY_CAST in the condition.`,
    );
  if (refusal?.message.includes('VARCHAR'))
    throw new Unverifiable(
      say`${refusal.sentence} The columns of text files are text to SQL. In \`${words(option)}\`, cast the column, as in CAST(v AS DECIMAL(18, 2)).`,
    );
  warn(columns, fitsTypes ? " where a cell cannot be read as its partner's type" : '');
  if (!fitsTypes) return asText;
  return `(CASE WHEN ${doubtful.map(([, { isUnread }]) => isUnread).join(' OR ')} THEN ${asText} ELSE ${asTyped} END)`;
}

function replacing(condition: string, mentions: Mention[], sqlOf: (mention: Mention) => string): string {
  return mentions.reduceRight((sql, one) => sql.slice(0, one.start) + sqlOf(one) + sql.slice(one.end), condition);
}

/** A text that stands for NULL is NULL, unless the condition itself looks for that text. */
function withNulls(
  condition: string,
  mention: Mention,
  { columns, dialect }: Snapshot,
  pairing: ColumnPairing,
): string {
  const written = condition.slice(mention.start, mention.end);
  const column = columns.find(({ name }) => name.toLowerCase() === mention.name.toLowerCase());
  const markers = (column && isSeenAsText(column) && pairing.nullMarkers.get(column)) || [];
  const unsought = markers.map((marker) => dialect.literal(marker)).filter((sql) => !condition.includes(sql));
  return unsought.length > 0 ? `(CASE WHEN ${written} NOT IN (${unsought.join(', ')}) THEN ${written} END)` : written;
}

/** Compared columns that stay text, though `t` is `true`, or padding and letter case are no part of their values. */
function spelledFreely({ partners }: ColumnPairing, side: SideName, mentions: Mention[]): Pick<Candidate, 'column'>[] {
  const compared = mentions.filter(({ isCompared }) => isCompared).map(({ name }) => name.toLowerCase());
  return partners.flatMap((pair) => {
    const [column, peer] = [pair[side], pair[otherSide(side)].type];
    const isFree = peer.kind === 'boolean' || peer.kind === 'uuid' || (peer.kind === 'text' && peer.padded);
    return isFree && isSeenAsText(column) && compared.includes(column.name.toLowerCase()) ? [{ column }] : [];
  });
}

function namesOf(candidates: Pick<Candidate, 'column'>[]): Sentence {
  return say`${words(candidates.map(({ column }) => column.name).join(', '))}`;
}

/** A partition column has a type in SQL where all its values are plain. */
function isSeenAsText({ type, nativeType, asText }: Column): boolean {
  return asText === true || (familyOf(type) === 'text' && nativeType !== 'BIGINT' && nativeType !== 'DATE');
}

function candidatesOf({ columns, partners }: ColumnPairing, side: SideName): Candidate[] {
  return partners.flatMap((pair) => {
    const column = pair[side];
    const peer = pair[otherSide(side)].type;
    const rule = columns.find(({ sides }) => sides[side].value.column === column)?.rule;
    // An encoded value is compared as it is stored, as it would be in Parquet.
    const fits = isSeenAsText(column) && sqlTypeOf(peer) !== undefined && !rule?.encoding;
    return fits ? [{ column, peer, rule: rule?.domain === familyOf(peer) ? rule : undefined }] : [];
  });
}

/** Wider than the partner's own, so that a value that differs from the mart's is not rounded into it. */
function sqlTypeOf(type: LogicalType): string | undefined {
  if (type.kind === 'float') return type.bits === 32 ? 'FLOAT' : 'DOUBLE';
  if (type.kind === 'integer' || type.kind === 'decimal') {
    const { precision = 20, scale = 0 } = type.kind === 'decimal' ? type : {};
    return `DECIMAL(38, ${Math.min(Math.max(scale, 12), Math.max(0, 38 - precision + scale), 38)})`;
  }
  if (type.kind === 'time') return 'TIME';
  return familyOf(type) === 'instant' ? 'TIMESTAMPTZ' : undefined;
}

/** Whoever compares with another constant, such as '' or '31/01/2024', means the text. */
function isValueOf(type: LogicalType, constant: unknown): boolean {
  const domain = familyOf(type) as Domain;
  return typeof constant === 'string' ? new RegExp(`^(${PLAIN[domain]})$`).test(constant) : domain === 'number';
}

async function typedColumn(
  snapshot: Snapshot,
  rows: Rows,
  { column, peer, rule }: Candidate,
  side: SideName,
): Promise<Typed> {
  const { dialect } = snapshot;
  const domain = familyOf(peer) as Domain;
  const text = dialect.quote(column.name);
  const cast = (sql: string): string => `TRY_CAST(${sql} AS ${sqlTypeOf(peer)})`;
  const settled = rule?.spellings[side] ?? ownSpelling(column, domain);
  if (!settled) return { sql: cast(text), isUnread: `${text} IS NOT NULL` };
  // A condition sees a value as it is stored, before any `timezone`.
  const spelling = { ...settled, place: undefined };
  const plain = spelling.decimal === ',' ? '[+-]?\\d+' : spelling.format ? '' : PLAIN[domain];
  const isPlain = `(regexp_full_match(${text}, ${dialect.literal(plain ?? '')}) AND ${cast(text)} IS NOT NULL)`;
  const others = await snapshot.query({
    ...rows,
    filters: [...rows.filters, `${text} IS NOT NULL`, `NOT ${isPlain}`],
    columns: [text],
    groupBy: [text],
    limit: MOST_RESPELLED + 1,
  });
  if (others.length === 0) return { sql: cast(text) };
  // A column that is declared a string may well be meant as one.
  if (others.length > MOST_RESPELLED && !isUntyped(column.type) && !column.asText)
    return { sql: cast(text), isUnread: `NOT ${isPlain}` };
  if (others.length > MOST_RESPELLED || !snapshot.lookUp)
    throw new Unverifiable(
      say`A condition compares ${column}, which has more than ${count(MOST_RESPELLED)} different values that SQL cannot read as they are spelled. Convert the column in the condition, as with strptime or replace.`,
    );

  const read = readerFor(domain, MAPPED, peer, 'target', spelling);
  const respelled = new Map<string, string>();
  for (const [cell] of others as [string][]) {
    const value = rule?.read[side](cell) === null ? '' : read(cell);
    if (value !== undefined) respelled.set(cell, value && plainSpelling(domain, value));
  }
  const found = await snapshot.lookUp(text, respelled);
  const sql = cast(`CASE WHEN ${isPlain} THEN ${text} ELSE ${found} END`);
  // The empty text stands for NULL. A value such as NaN may be beyond the SQL type.
  const isUnread = `(${text} IS NOT NULL AND ${sql} IS NULL AND ${found} IS DISTINCT FROM '')`;
  const unread = await snapshot.query({ ...rows, filters: [...rows.filters, isUnread], columns: ['1'], limit: 1 });
  return { sql, ...(unread.length > 0 && { isUnread }) };
}

/** Undefined where the column's own values do not settle it. */
function ownSpelling({ name, type }: Column, domain: Domain): Spelling | undefined {
  try {
    return spellingOf(name, type, domain, {}, pooledSpellings([type]));
  } catch (error) {
    if (error instanceof Unverifiable) return undefined;
    throw error;
  }
}

function plainSpelling(domain: Domain, canonical: string): string {
  if (domain === 'number') return canonical;
  if (domain === 'instant') return showInstant(canonical);
  // A time of day is its seconds, as an instant of 1970-01-01 is.
  const isOfDay = Number(canonical) >= 0 && Number(canonical) < DAY_SECONDS;
  return isOfDay ? showInstant(canonical).slice('1970-01-01 '.length) || '00:00' : canonical;
}

async function refusalOf(snapshot: Snapshot, rows: Rows, condition: string): Promise<Unverifiable | undefined> {
  try {
    await snapshot.describe({ ...rows, filters: [...rows.filters, condition], columns: ['1'] });
    return undefined;
  } catch (error) {
    if (error instanceof Unverifiable && !(error instanceof Interrupted)) return error;
    throw error;
  }
}
