import { bareName } from '../names.ts';
import type { TableName } from '../table.ts';
import { tokensOf, words } from '../tokens.ts';

/* What the names in a lake usually mean. */

const OF_COPIES = words(`
  bak bkp bkup bk bck backup backups old older prev previous prior orig original legacy before pre copy copies clone dup
  duplicate save saved restore restored archive archived archives arch snapshot snapshots snap tmp temp temporary
  scratch wip work wrk stg stage staged staging raw landing bronze test dev sandbox trash deleted obsolete deprecated
  uat qa sit ingest inbox reject rejects rejected quarantine quarantined failed errors invalid bad dlq`);

/** Whether the lake's name has a word or a date that marks a backup or a staging copy, and that no other of these names has. */
export function isNamedAsCopy(lake: string, mart: string, others: string[]): boolean {
  const known = [mart, ...others].flatMap(tokensOf);
  // In a name that is a mere code, four digits are no year.
  const mayHaveYear = bareName(lake).includes(bareName(mart));
  const isDate = (word: string): boolean => /^(19|20)\d\d(\d\d){0,5}$/.test(word) && (word.length > 4 || mayHaveYear);
  const added = tokensOf(lake).filter((word) => !known.includes(word));
  // A mark may have no break before it, as in `ordersbackup`.
  return added.some(
    (word) => isDate(word) || [word, ...word.split(bareName(mart))].some((piece) => OF_COPIES.has(piece)),
  );
}

/** The lake's name with `{table}` where it has the mart's, such as `dim_{table}`. Undefined if it does not have it. */
export function templateOf(mart: TableName, lake: TableName): TableName | undefined {
  const schema = lake.schema === mart.schema && lake.schema !== '' ? '{schema}' : lake.schema;
  const wanted = bareName(mart.name);
  const edges = [...lake.name.matchAll(/\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+|\d+/gu)];
  for (const first of edges) {
    for (const last of edges.filter(({ index }) => index >= first.index)) {
      const end = last.index + last[0].length;
      if (bareName(lake.name.slice(first.index, end)) !== wanted) continue;
      const name = `${lake.name.slice(0, first.index)}{table}${lake.name.slice(end)}`;
      return { schema, name: name === '{table}' ? '*' : name };
    }
  }
  return undefined;
}

const LOADER_PREFIXES = words('etl elt dw dwh dl meta audit cdc dms fivetran airbyte dbt sdc hoodie kafka pipeline');
const OF_LOADING = words('load loaded ingest ingested ingestion batch extracted synced');
const LOADER_NAMES =
  /^((source|src|input)(file|filename|system)|recordsource|rowhash|hashdiff|runid|op|load(dt|ts|date|time))$/;

export function isLoadersName(column: string): boolean {
  const tokens = tokensOf(column);
  if (/^[_$]/.test(column) || LOADER_NAMES.test(bareName(column))) return true;
  return LOADER_PREFIXES.has(tokens[0] ?? '') || tokens.some((word) => OF_LOADING.has(word));
}

const OF_OPERATIONS = words('op operation oper action');

const OF_DELETION = words('deleted delete del removed tombstone purged erased expired inactive');
const OF_LIFE = words('active current latest live valid');

/** How a column of this name would mark a deleted row. A flag of `life` does so by being false. */
export function deletionMarkOf(column: string): 'flag' | 'life' | 'time' | 'operation' | undefined {
  const tokens = tokensOf(column);
  const has = (known: Set<string>): boolean => tokens.some((word) => known.has(word));
  const isTime = has(words('at on ts time date from to'));
  if (has(OF_DELETION)) return isTime ? 'time' : 'flag';
  if (has(OF_LIFE) && !isTime) return 'life';
  // A snapshot closes the last version of a deleted row.
  if (has(words('valid effective')) && has(words('to until end'))) return 'time';
  return has(OF_OPERATIONS) || bareName(column) === 'changetype' ? 'operation' : undefined;
}

/** The likeliest to order a change log first. */
const OF_POSITIONS = [
  words('lsn scn seq sequence offset pos position version'),
  words('commit ts timestamp updated update modified'),
  words('synced loaded load ingested extracted emitted batch'),
];

/** Lower for a name that is more likely to order a change log, and undefined for one that is not. */
export function rankAsPosition(column: string): number | undefined {
  const tokens = tokensOf(column);
  const rank = OF_POSITIONS.findIndex((known) => tokens.some((word) => known.has(word)));
  return rank < 0 ? undefined : rank;
}

export function isKeysName(column: string): boolean {
  return /^(id|key|pk|no|nr|num|number|code|cd|uuid|guid|sku|seq|line)$/.test(tokensOf(column).at(-1) ?? '');
}
