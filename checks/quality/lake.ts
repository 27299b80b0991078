import { type LakeRules, wholeMatcher } from '../../catalog/quality.ts';
import type { Column, Table } from '../../catalog/table.ts';
import { isUntyped } from '../../catalog/types.ts';
import type { Finding } from '../../cutover/results.ts';
import type { Snapshot } from '../../engines/engine.ts';
import { formatByName } from '../../engines/lake/formats/detection.ts';

type LakeSnapshot = Pick<Snapshot, 'pin' | 'columns' | 'notes'>;

const TEXT_FORMATS: string[] = ['csv', 'tsv', 'jsonl'];
const ABSENT = /^The column (.*) is absent from ([\d,]+ files?),/s;

/** Holds one table of the lake to `lake_rules`. Without its snapshot, only what the catalog shows is judged. */
export function checkLakeTable(rules: LakeRules, id: string, table: Table, pinned?: LakeSnapshot): Finding[] {
  const finding = (kind: string, message: string, column?: string): Finding => ({
    ...{ check: 'rules', severity: rules.severity, count: 1 },
    ...{ kind, column, message },
  });
  const { table_names, column_names, format, uniform_schema } = rules;
  const columns = pinned?.columns ?? table.columns;
  const findings: Finding[] = [];
  if (table_names && !wholeMatcher(table_names.matches).test(table.name))
    findings.push(finding('table_name', `The name of ${id} does not follow ${table_names.written}.`));
  for (const { name } of columns) {
    if (column_names && !wholeMatcher(column_names.matches).test(name))
      findings.push(finding('column_name', `The name of ${id}.${name} does not follow ${column_names.written}.`, name));
  }
  const stored = formatsOf(table, pinned);
  const stray = stored.find((candidates) => !candidates.some((one) => format?.includes(one)));
  if (format && stray)
    findings.push(finding('file_format', `${id} is stored as ${stray.join(' or ')}, not as ${format.join(' or ')}.`));
  else if (format && pinned && (stored.length === 0 || !stored.flat().every((one) => format.includes(one)))) {
    const message = `Whether ${id} is stored as ${format.join(' or ')} could not be told.`;
    findings.push({ ...finding('file_format_unknown', message), severity: 'warning' });
  }
  for (const [name, fact] of uniform_schema ? disagreements(columns, pinned) : [])
    findings.push(finding('schemas_disagree', `The files of ${id} disagree on ${name}: ${fact}.`, name));
  return findings;
}

function disagreements(columns: Column[], pinned?: LakeSnapshot): [column: string, fact: string][] {
  return [
    ...columns
      .filter(({ asText }) => asText)
      .map(({ name, nativeType }): [string, string] => [name, `it is ${nativeType.replaceAll(' | ', ' and ')}`]),
    ...(pinned?.notes ?? []).flatMap((note): [string, string][] => {
      const [, name, files] = ABSENT.exec(note) ?? [];
      return name === undefined ? [] : [[name, `it is absent from ${files}`]];
    }),
  ];
}

/** For each kind of file in the table, the formats that it may be. A folder's text files cannot be told apart. */
function formatsOf({ entries: [entry] = [] }: Table, pinned?: LakeSnapshot): string[][] {
  const logged = /^(Delta|Iceberg)\b/.exec(pinned?.pin ?? '')?.[1];
  if (logged) return [[logged.toLowerCase()]];
  if (entry === undefined) return [];
  const named = formatByName(entry)?.name;
  if (!pinned) return named ? [[named]] : [];
  // The reader calls every column of a text file `text`; a column that only the paths hold says nothing.
  const types = pinned.columns
    .filter(({ type, nativeType, asText }) => asText || nativeType === 'text' || !isUntyped(type))
    .flatMap(({ nativeType }) => nativeType.split(' | '));
  const text = named && named !== 'parquet' ? [named] : TEXT_FORMATS;
  return [
    ...(types.includes('text') ? [text] : []),
    ...(types.some((type) => type !== 'text') ? [['parquet' as const]] : []),
  ];
}
