import type { CatalogColumn, CatalogDocument } from '../../activities/catalog.ts';
import { changeText } from '../../catalog/changes.ts';
import type { Coverage } from '../../catalog/coverage.ts';
import { groupBy } from '../../catalog/names.ts';
import type { Profile } from '../../catalog/survey.ts';
import { count, plural, someOf } from '../../cutover/wording.ts';
import { aligned, printable, styled } from './terminal.ts';

function coverageText({ by, reason, partner, suggestions }: Coverage): string {
  if (by === 'excluded') return `excluded: ${reason}`;
  return by === 'unmapped'
    ? `unmapped${suggestions ? `; perhaps ${suggestions.join(' or ')}` : ''}`
    : `compared by ${by} with ${partner ?? 'an expression'}`;
}

function profileText({ count: rows, nulls, distinct, min, max, quantiles, frequent, patterns }: Profile): string {
  const repeated = frequent.filter((entry) => entry.count > 1).slice(0, 3);
  return [
    `${plural(rows, 'row')}, ${count(nulls)} NULL, ${count(distinct)} distinct`,
    min !== undefined && [min, ...(quantiles ?? []), max].join(' ≤ '),
    repeated.length > 0 && `often ${repeated.map((entry) => `${entry.value} (${entry.count})`).join(', ')}`,
    patterns.length > 0 &&
      `like ${patterns
        .slice(0, 2)
        .map(({ pattern }) => pattern)
        .join(', ')}`,
  ]
    .filter((part) => part)
    .join('; ');
}

function remarks({ coverage, upstream, needs, comment }: CatalogColumn, table: Coverage): string {
  const sources = upstream.filter((id) => id !== coverage.partner);
  return [
    (coverage.by !== table.by || coverage.suggestions) && coverageText(coverage),
    sources.length > 0 && `from ${someOf(sources)}`,
    needs && `needed by ${needs.map(({ owner }) => owner).join(', ')}`,
    comment,
  ]
    .filter((part) => part)
    .join('; ');
}

function section(title: string, lines: string[]): string[] {
  return lines.length > 0 ? ['', styled('bold', title), ...lines.map((line) => `  ${printable(line)}`)] : [];
}

export function catalogText(
  { columns, tables, attributes, changes, unparsed, problems, sampleRows }: CatalogDocument,
  withProfiles: boolean,
): string[] {
  const byTable = groupBy(columns, ({ table }) => table);
  const profiles = new Map(columns.map(({ id, profile }) => [id, profile]));
  const profileLines = ({ id, coverage }: CatalogColumn): string[] =>
    [id, coverage.partner].flatMap((own, at) => {
      const profile = withProfiles ? profiles.get(own ?? '') : undefined;
      return profile
        ? styled('dim', printable(`    ${at === 0 ? 'here   ' : 'partner'}  ${profileText(profile)}`))
        : [];
    });
  const depths = [...groupBy(tables, ({ coverage }) => coverage.by)].map(
    ([by, some]) => `${count(some.length)} ${/ed$/.test(by) ? by : `by ${by}`}`,
  );
  return [
    ...tables.flatMap(({ id, kind, isQuery, comment, coverage, partitioning }) => {
      const own = byTable.get(id) ?? [];
      const rows = aligned(
        own.map((column) =>
          [
            column.name,
            `${column.type}${column.nullable === false ? ' not null' : ''}`,
            column.pii ? `PII: ${column.pii}` : '',
            remarks(column, coverage),
          ].map(printable),
        ),
      );
      const about = [
        isQuery ? 'query' : kind,
        partitioning && `${plural(partitioning.count, 'partition')} by ${partitioning.by}`,
        coverageText(coverage),
        comment,
      ].filter((part) => part);
      return [
        `${styled('bold', printable(id))}  ${styled('dim', printable(about.join('; ')))}`,
        ...own.flatMap((column, at) => [`  ${rows[at]?.join('  ')}`.trimEnd(), ...profileLines(column)]),
      ];
    }),
    ...section(
      'Common attributes',
      attributes.map(
        ({ name, columns: ids, sources }) =>
          `${name} (${sources === 'one' ? 'one source' : 'several sources'}): ${someOf(ids, 4)}`,
      ),
    ),
    ...section('Changes', changes?.length === 0 ? ['none'] : (changes ?? []).map(changeText)),
    ...section(
      'SQL that could not be followed',
      unparsed.map(({ origin, problem }) => `${origin}: ${problem}`),
    ),
    ...section('Unverified', problems),
    '',
    `${plural(tables.length, 'table')} (${depths.join(', ')}), ${plural(columns.length, 'column')} (${count(columns.filter(({ pii }) => pii).length)} personal)`,
    ...(withProfiles ? [`Profiles cover a sample of up to ${count(sampleRows)} rows of each table.`] : []),
  ];
}
