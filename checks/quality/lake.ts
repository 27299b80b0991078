import { type LakeRules, wholeMatcher } from '../../catalog/quality.ts';
import { type Words, words } from '../../catalog/sentence.ts';
import type { Column, Table } from '../../catalog/table.ts';
import type { Finding } from '../../cutover/results.ts';
import { plural } from '../../cutover/wording.ts';
import type { Snapshot } from '../../engines/engine.ts';
import { formatByName } from '../../engines/lake/formats/detection.ts';
import type { Layout } from '../../engines/layout.ts';

/** Only names and types are read here. */
type LakeFinding = Finding<never, Words>;
type LakeSnapshot = Pick<Snapshot, 'columns' | 'layout'>;

/** Holds one table of the lake to `lake_rules`. Without its snapshot, only what the catalog shows is judged. */
export function checkLakeTable(rules: LakeRules, id: string, table: Table, pinned?: LakeSnapshot): LakeFinding[] {
  const finding = (kind: string, message: string, column?: string): LakeFinding => ({
    ...{ check: 'rules', severity: rules.severity, count: 1 },
    ...{ kind, column, message: words(message) },
  });
  const { table_names, column_names, format, uniform_schema } = rules;
  const columns = pinned?.columns ?? table.columns;
  const findings: LakeFinding[] = [];
  if (table_names && !wholeMatcher(table_names.matches).test(table.name))
    findings.push(finding('table_name', `The name of ${id} does not follow ${table_names.written}.`));
  for (const { name } of columns) {
    if (column_names && !wholeMatcher(column_names.matches).test(name))
      findings.push(finding('column_name', `The name of ${id}.${name} does not follow ${column_names.written}.`, name));
  }
  const stored = pinned ? (pinned.layout?.formats ?? []) : formatsByName(table);
  const stray = stored.find((one) => !format?.includes(one));
  if (format && stray)
    findings.push(finding('file_format', `${id} is stored as ${stray}, not as ${format.join(' or ')}.`));
  if (format && pinned && stored.length === 0) {
    const message = `Whether ${id} is stored as ${format.join(' or ')} could not be told.`;
    findings.push({ ...finding('file_format_unknown', message), severity: 'warning' });
  }
  const hasFiles = !pinned || pinned.layout !== undefined;
  for (const [name, fact] of uniform_schema && hasFiles ? disagreements(columns, pinned?.layout) : [])
    findings.push(finding('schemas_disagree', `The files of ${id} disagree on ${name}: ${fact}.`, name));
  return findings;
}

type Disagreement = [column: string, fact: string];

function disagreements(columns: Column[], layout: Layout | undefined): Disagreement[] {
  const mixed = columns.filter(({ asText }) => asText);
  const absent = layout?.absentColumns ?? [];
  return [
    ...mixed.map(({ name, nativeType }): Disagreement => [name, `it is ${nativeType.replaceAll(' | ', ' and ')}`]),
    ...absent.map(({ name, files }): Disagreement => [name, `it is absent from ${plural(files, 'file')}`]),
  ];
}

/** The catalog shows the format only of a table that is a single file. */
function formatsByName({ entries: [entry = ''] = [] }: Table): string[] {
  const format = formatByName(entry);
  return format ? [format.name] : [];
}
