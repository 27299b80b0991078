import type { CycleReport, TableResult } from '../../cutover/results.ts';

/** XML 1.0 has no way to write most control characters. */
function escapeXml(text: string): string {
  return text
    .replace(/[&<>"'\n\t]/g, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd');
}

function testCase(name: string, { id, verdict, findings, applied, durationMs = 0 }: TableResult): string {
  const messages = (severity: string): string[] =>
    findings.filter((finding) => finding.severity === severity).map(({ message }) => message);
  const errors = messages('error');
  const tag = { different: 'failure', unverified: 'error', equal: undefined, consistent: undefined }[verdict];
  const output = [
    `verdict: ${verdict}`,
    ...messages('warning').map((message) => `warning: ${message}`),
    ...applied.map((option) => `applied: ${option}`),
  ];
  return [
    `    <testcase classname="${escapeXml(name)}" name="${escapeXml(id)}" time="${durationMs / 1000}">`,
    ...(tag
      ? [
          `      <${tag} type="${verdict}" message="${escapeXml(errors[0] ?? verdict)}">${escapeXml(errors.join('\n'))}</${tag}>`,
        ]
      : []),
    `      <system-out>${escapeXml(output.join('\n'))}</system-out>`,
    '    </testcase>',
  ].join('\n');
}

/** One test for each table. A difference is a failure, and an unverified table an error, never a skip. */
export function junitXml(name: string, { tables, excluded }: CycleReport): string {
  const withVerdict = (verdict: string): number => tables.filter((table) => table.verdict === verdict).length;
  const counts = `tests="${tables.length + excluded.length}" failures="${withVerdict('different')}" errors="${withVerdict('unverified')}"`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites name="lakeproof" ${counts}>`,
    `  <testsuite name="${escapeXml(name)}" ${counts} skipped="${excluded.length}">`,
    ...tables.map((table) => testCase(name, table)),
    ...excluded.map(
      ({ table, reason }) =>
        `    <testcase classname="${escapeXml(name)}" name="${escapeXml(table)}"><skipped message="${escapeXml(reason)}"/></testcase>`,
    ),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
