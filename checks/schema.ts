import { didYouMean } from '../catalog/names.ts';
import { narrowing } from '../catalog/narrowing.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import { words } from '../catalog/sentence.ts';
import { bitLengthOf, childTypes, type LogicalType } from '../catalog/types.ts';
import type { RawFinding } from '../cutover/results.ts';
import type { ColumnPairing } from './columns.ts';
import type { ComparedColumn } from './comparison.ts';

const finding = (severity: RawFinding['severity'], kind: string, column: string, message: string): RawFinding => ({
  check: 'schema',
  severity,
  kind,
  column,
  // The schema is all that is read here.
  message: words(message),
});

/** A type's meaning is no help against a partner that cannot hold it. */
const lacksRule = (type: LogicalType, isText: boolean): boolean =>
  (type.kind === 'other' && (!type.meaning || isText)) || childTypes(type).some((child) => lacksRule(child, isText));

/** What was left uncompared, or compared as mere text, is reported whether or not `checks` asks for the schema. */
export function checkSchema(plan: PlannedPair, pairing: ColumnPairing): RawFinding[] {
  const { rules, unreachedColumns = [], ignoredNamesakes = [] } = plan;
  const { columns, missing, extra, expected, exactKeys } = pairing;
  const spare = extra.map(({ name }) => name);
  const always = [
    ...missing.map(({ name, sought }) =>
      finding(
        'error',
        'missing_column',
        name,
        `The lake has no column ${sought}. Load it, name its \`target\`, or \`ignore\` it with a reason.${didYouMean(sought, spare)}`,
      ),
    ),
    ...unreachedColumns.map((name) =>
      finding(
        'error',
        'missing_column',
        name,
        `The column ${name} exists only in a child table, so it was not compared. Give that table an entry of its own.`,
      ),
    ),
    ...ignoredNamesakes.map((name) =>
      finding(
        'warning',
        'ignored_namesake',
        name,
        `The mart's column ${name} was not compared: it fits an \`ignore\` that seems meant for columns that only the lake has. In this table's entry, give it \`ignore: false\`, or a reason of its own.`,
      ),
    ),
    ...exactKeys.map((name) =>
      finding(
        'warning',
        'key_tolerance',
        name,
        `${name} is part of the key, which pairs exactly: its tolerance was not applied.`,
      ),
    ),
    ...columns.flatMap(textFindings),
  ];
  if (!rules.checks.includes('schema')) return always;
  return [
    ...always,
    ...extra
      .filter((column) => !expected.includes(column))
      .map(({ name }) => finding('warning', 'extra_column', name, `The lake has an extra column ${name}.`)),
    ...columns
      .filter(({ references }) => !references)
      .flatMap((column) => typeFindings(column, rules.checks.includes('rows'))),
  ];
}

function textFindings({ name, sides, rule }: ComparedColumn): RawFinding[] {
  const warning = (message: string): RawFinding[] => [finding('warning', 'compared_as_text', name, message)];
  const both = [sides.source, sides.target].map(({ value }) => value.column);
  const odd = both.find(({ type }) => lacksRule(type, rule.domain === 'text'));
  // Under an encoding, BIT(n) is a number.
  if (odd && !(rule.encoding && bitLengthOf(odd.type)))
    return warning(`${name} has the type ${odd.nativeType}, for which there is no rule: it is compared as its text.`);
  // MySQL's own functions write the latitude first.
  if (rule.domain === 'geometry' && !rule.encoding && both.some(({ type }) => type.kind === 'text'))
    return warning(
      `${name} is text on one side, which declares no order of axes: each shape is compared as its text reads with x, or the longitude, first.`,
    );
  return [];
}

function typeFindings({ name, sides, rule }: ComparedColumn, rowsAreCompared: boolean): RawFinding[] {
  const mart = sides.source.value.column;
  const lake = sides.target.value.column;
  const types = `${name} is ${mart.nativeType} in the mart and ${lake.nativeType} in the lake`;
  const findings: RawFinding[] = [];
  const loss = rule.native.source || mart.type.kind === 'text' ? narrowing(mart.type, lake.type) : undefined;
  if (rule.domain === 'none') {
    const message = `${types}, which hold different kinds of value. Convert one side with \`encoding\`, \`expression\`, \`map\` or \`format\`.`;
    findings.push(finding(rowsAreCompared ? 'warning' : 'error', 'incompatible_type', name, message));
  } else if (loss) {
    findings.push(finding('warning', 'lossy_type', name, `${types}, a narrower type: it has ${loss}.`));
  }
  if (mart.nullable !== undefined && lake.nullable !== undefined && mart.nullable !== lake.nullable) {
    const loose = mart.nullable ? 'mart' : 'lake';
    const strict = mart.nullable ? 'lake' : 'mart';
    findings.push(
      finding('warning', 'nullability', name, `${name} may be NULL in the ${loose} but not in the ${strict}.`),
    );
  }
  return findings;
}
