import type { Resources } from '../activities/resources.ts';
import { groupBy } from '../catalog/names.ts';
import { namedBy } from '../cutover/findings.ts';
import type { CycleReport, Finding, TableResult } from '../cutover/results.ts';
import { allowanceText, findingVersion, waiverText } from '../cutover/waivers.ts';
import type { FindingsScope, TrackedFinding } from '../store/findings.ts';
import { withoutQuotes } from '../store/marks.ts';
import { maskedAmount, type Shape } from '../store/masked-result.ts';
import { Masker } from '../store/masking.ts';
import type { Migration } from '../store/phases.ts';
import type { Waiver } from '../store/waivers.ts';

const LATEST = 999_999_999;

/** Without the rest, it stands for all the results of its tables. */
type Pair = Pick<TableResult, 'source' | 'target'> & Partial<Pick<TableResult, 'verdict' | 'applied'>>;

/**
 * A migration's results and findings for people to read. They were masked when they were stored, and here they are
 * masked under the flags that came later. The store stays as it is, so its digests hold.
 */
export class StoredResults {
  constructor(
    private readonly migration: Pick<Migration, 'id' | 'name'>,
    private readonly resources: Pick<Resources, 'store' | 'maskingSecret'>,
  ) {}

  /** A table's latest results up to a cycle, oldest first. */
  async ofTable(table: string, most: number, upTo = LATEST): Promise<{ cycle: number; result: TableResult }[]> {
    const maskerOf = await this.maskers();
    const stored = await this.resources.store.history.results(
      { migration: this.migration.id, cycle: upTo },
      table,
      most,
    );
    return stored.map(({ cycle, result }) => ({ cycle, result: withoutQuotes(maskerOf(result).result(result)) }));
  }

  async report(cycle: number): Promise<CycleReport | undefined> {
    const report = await this.resources.store.cycles.report({ migration: this.migration.id, cycle });
    if (!report) return undefined;
    const maskerOf = await this.maskers();
    return { ...report, tables: report.tables.map((result) => withoutQuotes(maskerOf(result).result(result))) };
  }

  /** `day` decides which waivers count. */
  async findings(day: string, only?: FindingsScope): Promise<TrackedFinding[]> {
    const { store } = this.resources;
    const stored = await store.findings.list(this.migration.id, day, only);
    const maskerOf = await this.maskers();
    const masked = new Map<TrackedFinding, Finding>();
    for (const [table, own] of groupBy(stored.filter(mayShowValues), (finding) => finding.table)) {
      const { cycle, result } = await this.latest(table);
      const present = maskerOf(result);
      const earlier = maskerOf({ source: result.source, target: result.target });
      for (const finding of own)
        masked.set(finding, (finding.lastSeen.cycle === cycle ? present : earlier).finding(finding, result));
    }
    return stored.map((finding) => {
      const shown = { ...finding, ...masked.get(finding), quotes: undefined };
      // Without a fingerprint, the version spells out the amount.
      return { ...shown, version: findingVersion(shown) };
    });
  }

  /** A waiver took its amount from the finding if it is bound to that. A ceiling for one row is one cell's difference. */
  async waiver<Own extends Waiver>(waiver: Own): Promise<Own> {
    const { table, maxRows, maxAmount: amount, identity, fingerprints } = waiver;
    if (amount === undefined || (!fingerprints && maxRows !== 1)) return waiver;
    const finding = namedBy(identity);
    const masker = await this.maskerOfTable(table);
    const maxAmount = maskedAmount(masker, { ...finding, count: maxRows, amount }) ?? masker.hidden(amount);
    const terms = { ...waiver, maxAmount };
    return { ...terms, text: waiverText(table, finding, terms), allows: allowanceText(terms, finding) };
  }

  async maskerOfTable(table: string): Promise<Masker> {
    const { source, target } = (await this.latest(table)).result;
    return (await this.maskers())({ source, target });
  }

  private async latest(table: string): Promise<{ cycle?: number; result: Pair & Shape }> {
    const ref = { migration: this.migration.id, cycle: LATEST };
    const [latest] = await this.resources.store.history.results(ref, table, 1);
    return latest ?? { result: { source: table, target: table } };
  }

  private async maskers(): Promise<(pair: Pair) => Masker> {
    const { store, maskingSecret } = this.resources;
    const classification = await store.classifications.current(this.migration.name);
    return (pair) => {
      const personal = classification.personalInResult(pair, expressionsOf(pair));
      return new Masker({ has: (column) => !personal.has(column) }, () => false, maskingSecret, personal.size === 0);
    };
  }
}

/** The config's expressions under which a result was made. An unverified one may not list them. */
function expressionsOf({ verdict, applied }: Pair): string[] | undefined {
  if (verdict === 'unverified') return undefined;
  return applied?.flatMap((option) => /: (?:source|target) expression: (.*)/s.exec(option)?.[1] ?? []);
}

/** Most findings hold only names and counts, and need no result to be read. */
function mayShowValues({ location, amount, quotes, check, kind }: Finding): boolean {
  return Boolean(location || amount || quotes?.length) || check === 'totals' || kind === 'drift';
}
