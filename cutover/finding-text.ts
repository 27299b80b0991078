import type { Grouping, PlacedFinding } from './grouping.ts';
import type { Finding, RowLocation } from './results.ts';
import { adviceOn, count, plural, someOf } from './wording.ts';

/* What the pages, the terminal and the notices say of a finding. */

const KINDS = new Map([
  ['changed', 'changed values'],
  ['missing', 'missing rows'],
  ['extra', 'extra rows'],
  ['total', 'control total'],
]);
/** Their kinds speak for themselves. */
const TELLING_CHECKS = ['schema', 'access', 'rows', 'totals', 'loads', 'keys'];
/** It tells rules of one kind apart. */
const DIGEST = / [0-9a-f]{8}\b/;
const PLACES_SHOWN = 5;

/** "Precision loss in fee". */
export function findingTitle({ check, kind, cause, column, foreignKey }: Finding): string {
  if (foreignKey) return `Orphans from ${foreignKey}`;
  const own = KINDS.get(kind) ?? kind.replaceAll('_', ' ').replace(DIGEST, '');
  const named = cause?.replaceAll('_', ' ') ?? (TELLING_CHECKS.includes(check) ? own : `${check}: ${own}`);
  return `${named.charAt(0).toUpperCase()}${named.slice(1)}${column ? ` in ${column}` : ''}`;
}

/** Without the advice, for where the suggested option is shown by itself. */
export const messageOf = ({ message, suggestion }: Finding): string =>
  suggestion ? message.replace(adviceOn(suggestion), '') : message;

/** The YAML that a table's entry would need to accept the finding. */
export function optionOf({ suggestion, column }: Finding): string | undefined {
  if (!suggestion || !column) return suggestion;
  return `columns: { ${/^\w+$/.test(column) ? column : JSON.stringify(column)}: { ${suggestion} } }`;
}

/** " In order_month=2013-08.", to follow a message in a list. */
export function inPartitions({ location: { partitions = [] } = {}, count: size }: Finding): string {
  if (partitions.length === 0) return '';
  const areAll = partitions.reduce((sum, { rows }) => sum + rows, 0) === size;
  return ` ${areAll ? 'In' : 'Some are in'} ${someOf(partitions.map(({ name }) => name))}.`;
}

/** A line for each way in which its rows are located. */
export function placesOf({ partitions, days, keyRanges, groups }: RowLocation = {}): string[] {
  const rows = (size: number): string => `(${plural(size, 'row')})`;
  const groupText = ({ key, source, target }: NonNullable<RowLocation['groups']>[number]): string => {
    const name = Object.entries(key)
      .map(([column, value]) => `${column} ${value ?? 'NULL'}`)
      .join(' / ');
    const sides = [source !== undefined && `mart ${source}`, target !== undefined && `lake ${target}`].filter(
      (side) => side,
    );
    return sides.length > 0 ? `${name} (${sides.join(', ')})`.trim() : name;
  };
  return Object.entries({
    Partitions: partitions?.map((own) => `${own.name} ${rows(own.rows)}`),
    Days: days?.map((own) => `${own.day} ${rows(own.rows)}`),
    Keys: keyRanges?.map(({ from, to }) => (from === to ? from : `${from} to ${to}`)),
    'Among them': groups?.map(groupText),
  }).flatMap(([label, places]) => (places?.length ? `${label}: ${someOf(places, PLACES_SHOWN)}` : []));
}

/** What the finding has to do with others, which `nameOf` names. */
export function relationOf<Own extends PlacedFinding>(
  finding: Own,
  grouping: Grouping<Own>,
  nameOf: (other: Own) => string,
): string | undefined {
  const { lead } = grouping.groupOf(finding);
  const alike = finding === lead || grouping.causeOf(finding) ? undefined : `The same as ${nameOf(lead)}.`;
  const origins = grouping.originsOf(finding);
  if (!origins) return alike;
  const names = origins.findings.map(nameOf).join(' and ');
  const follows =
    origins.part === undefined
      ? `Follows from ${names}.`
      : `${names.charAt(0).toUpperCase()}${names.slice(1)} can explain only ${count(origins.part)} of its ${plural(finding.count ?? 0, 'row')}.`;
  return alike ? `${alike} ${follows}` : follows;
}

/** "5 more findings in 3 tables". */
export function membersText(members: readonly { table: string }[]): string {
  return `${plural(members.length, 'more finding')} in ${plural(new Set(members.map(({ table }) => table)).size, 'table')}`;
}
