import { groupBy } from '../../catalog/names.ts';
import { findingTitle, membersText, relationOf } from '../../cutover/finding-text.ts';
import { isExampleOf } from '../../cutover/findings.ts';
import { type Group, Grouping, type PlacedFinding } from '../../cutover/grouping.ts';
import type { CycleReport, TableResult } from '../../cutover/results.ts';
import { plural, someOf } from '../../cutover/wording.ts';
import { exampleText, placeText } from './difference-text.ts';
import { printable, styled } from './terminal.ts';

interface Reported extends PlacedFinding {
  result: TableResult;
}

const MOST_LINES = 8;

export function cut(lines: string[], verbose: boolean): string[] {
  const hidden = lines.length - MOST_LINES;
  return verbose || hidden < 2
    ? lines
    : [...lines.slice(0, MOST_LINES), styled('dim', `… and ${hidden} more lines; --verbose shows them`)];
}

const dim = (text: string): string => styled('dim', printable(text));
const nameOf = (finding: Reported): string => `“${findingTitle(finding)}” at ${finding.result.source}`;
const sourcesOf = (findings: Reported[]): string[] => [...new Set(findings.map(({ result }) => result.source))];

/** The findings of a report's tables as lines, with each fault told once. */
export class ReportFindings {
  private readonly grouping: Grouping<Reported>;
  private readonly repeated: Set<Group<Reported>>;
  private readonly byTable: Map<TableResult, Reported[]>;

  constructor(
    { tables }: CycleReport,
    private readonly verbose: boolean,
  ) {
    const all = tables
      .filter(({ verdict }) => verdict !== 'unverified')
      .flatMap((result) => result.findings.map((finding) => ({ ...finding, table: result.id, result })))
      // Beside the rows' own findings, those of the statistics only repeat.
      .filter(({ check, result }) => verbose || !result.rows || check !== 'statistics');
    this.grouping = new Grouping(all);
    this.repeated = new Set(
      this.grouping.groups.filter(
        ({ lead, members }) => lead.severity === 'warning' && members.some(({ table }) => table !== lead.table),
      ),
    );
    this.byTable = groupBy(
      all.filter((finding) => !this.repeated.has(this.grouping.groupOf(finding))),
      ({ result }) => result,
    );
  }

  /** All but the warnings that other tables have too. */
  of(table: TableResult): Reported[] {
    return this.byTable.get(table) ?? [];
  }

  /** The faults whose lead is in the table, and then where its other findings are told. */
  errorsOf(table: TableResult): string[] {
    const groups = groupBy(this.of(table), (finding) => this.grouping.groupOf(finding));
    const ofErrors = [...groups].filter(([{ lead }]) => lead.severity === 'error');
    const own = ofErrors.flatMap(([{ lead, members }]) =>
      lead.result === table ? [[...this.errorText(lead), ...this.membersText(lead, members)]] : [],
    );
    const elsewhere = ofErrors.flatMap(([{ lead }, here]) =>
      lead.result === table ? [] : printable(`${plural(here.length, 'finding')} under ${nameOf(lead)}`),
    );
    // A long group must not push another fault out of sight.
    const shown = this.verbose || own.length < MOST_LINES + 2 ? own : own.slice(0, MOST_LINES);
    const hidden = own.length - shown.length;
    return [
      ...shown.flat(),
      ...(hidden > 0 ? [dim(`… and ${hidden} more; --verbose shows them`)] : []),
      ...cut(elsewhere, this.verbose),
    ];
  }

  warningsOf(table: TableResult): string[] {
    return this.of(table)
      .filter((finding) => this.grouping.groupOf(finding).lead.severity === 'warning')
      .map((finding) => `warning: ${this.warningText(finding)}`);
  }

  repeatedWarnings(): string[] {
    return [...this.repeated].flatMap(({ lead, members }) => {
      const sources = sourcesOf([lead, ...members]);
      const columns = [...new Set(members.flatMap(({ column }) => (column === lead.column ? [] : (column ?? []))))];
      const most = this.verbose ? Infinity : 3;
      const others = columns.length > 0 && !lead.foreignKey ? ` The same goes for ${someOf(columns, most)}.` : '';
      return `warning for ${plural(sources.length, 'table')} (${someOf(sources, most)}): ${this.warningText(lead)}${others}`;
    });
  }

  private warningText(finding: Reported): string {
    const place = ['loads', 'rules', 'keys'].includes(finding.check) && placeText(finding);
    const relation = this.grouping.originsOf(finding) && relationOf(finding, this.grouping, nameOf);
    return `${finding.message}${place ? ` (${place})` : ''}${relation ? ` ${relation}` : ''}`;
  }

  private errorText(finding: Reported): string[] {
    const relation = relationOf(finding, this.grouping, nameOf);
    return [
      printable(`${finding.message}${finding.cause ? ` [${finding.cause}]` : ''}`),
      ...[evidenceOf(finding), relation].flatMap((note) => (note ? dim(`  ${note}`) : [])),
    ];
  }

  private membersText(lead: Reported, members: Reported[]): string[] {
    const shown = this.verbose || members.length < MOST_LINES + 2 ? members : members.slice(0, MOST_LINES);
    const rest = members.slice(shown.length);
    const lines = shown.flatMap((member) => {
      const where = member.table === lead.table ? '' : ` in ${member.result.source}`;
      const evidence = this.verbose && evidenceOf(member);
      const how = this.grouping.causeOf(member) ? 'as a result' : 'likewise';
      return [
        printable(`  ↳ ${how}${where}${member.severity === 'warning' ? ', a warning' : ''}: ${member.message}`),
        ...(evidence ? [dim(`      ${evidence}`)] : []),
      ];
    });
    return rest.length > 0 ? [...lines, dim(`  ↳ and ${membersText(rest)}; --verbose shows them`)] : lines;
  }
}

function evidenceOf(finding: Reported): string | undefined {
  const example = finding.result.examples?.find((one) => isExampleOf(finding, one));
  return placeText(finding) || (example && `such as ${exampleText(example)}`);
}
