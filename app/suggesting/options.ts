import { plannedColumns } from '../../catalog/column-pairs.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { areContrary } from '../../catalog/suggest/contrasts.ts';
import { isSection } from '../../config/edit-text.ts';
import { YamlSource } from '../../config/source.ts';
import { isExampleOf } from '../../cutover/findings.ts';
import type { Finding, TableResult } from '../../cutover/results.ts';
import { type Change, type Options, optionsText, type Proposal, pathsOf } from './proposal.ts';

/** Options that only say how the same values are written. Under them, every cell is still compared exactly. */
const OF_SPELLING = new Set([
  ...['encoding', 'format', 'decimal'],
  ...['delimiter', 'encoding', 'dialect', 'quote', 'escape', 'columns'].map((key) => `csv.${key}`),
]);

function isSpelling({ pair, column, options }: Change): boolean {
  const planned = plannedColumns(pair).find((own) => own.column.name === column);
  const present = new Set([
    ...Object.keys(planned?.options ?? {}),
    ...Object.keys(pair.rules.csv ?? {}).map((key) => `csv.${key}`),
  ]);
  // Whoever reads milliseconds in `gap_seconds` is misled.
  if (typeof options.encoding === 'string' && areContrary(planned?.partner?.name ?? '', options.encoding)) return false;
  // What the user has declared is not overruled unasked.
  return pathsOf({ options }).every(({ path }) => OF_SPELLING.has(path.join('.')) && !present.has(path.join('.')));
}

/** Whether another dialect explains more than a few cells that a load may have damaged, and leaves NULL as it is. */
function isOnlyAnotherDialect({ csv }: Options, { verdict, rows, findings }: TableResult): boolean {
  if (!isSection(csv) || verdict === 'unverified' || !rows) return true;
  // Files that can be read without a quote need none, unless their writer quotes every value.
  if ('quote' in csv && rows.changed + rows.missing < rows.source / 2) return false;
  return !('dialect' in csv && findings.some(({ cause }) => cause === 'null_as_text'));
}

/** A finding has one cause, so none for text that differs in both. The trial shows whether all its cells do. */
function forCaseAndSpaces(finding: Finding, { examples = [] }: TableResult): string | undefined {
  const loose = (text: string | null | undefined): string | undefined => text?.trim().toLowerCase();
  const own = examples.filter((example) => example.kind === 'changed' && isExampleOf(finding, example));
  const isBoth = own.length > 0 && own.every(({ source, target }) => source && loose(source) === loose(target));
  return isBoth && !finding.cause ? '{ trim: true, ignore_case: true }' : undefined;
}

/** The options that a table's findings name, those for the most rows first. */
export function fromFindings(pair: PlannedPair, result: TableResult): Proposal[] {
  const advised = result.findings.flatMap((finding) => {
    const suggestion = finding.suggestion ?? forCaseAndSpaces(finding, result);
    return suggestion ? [{ ...finding, suggestion }] : [];
  });
  return advised
    .sort((a, b) => (b.count ?? Infinity) - (a.count ?? Infinity) || 0)
    .map(({ column, suggestion, kind, cause, count }) => {
      const options = new YamlSource('suggestion', [], suggestion).data() as Options;
      const change: Change = { pair, column, options, clears: [{ kind, column, cause }], cells: count };
      return {
        kind: isSpelling(change) && isOnlyAnotherDialect(options, result) ? 'spelling' : 'meaning',
        subject: column === undefined ? 'text_files' : 'option',
        title: `Set ${optionsText(options)} for ${pair.id}${column === undefined ? '' : `.${column}`}`,
        evidence: [],
        changes: [change],
      };
    });
}
