import pMap from 'p-map';
import { compareTable } from '../../activities/compare.ts';
import type { Resources } from '../../activities/resources.ts';
import { glanceAt } from '../../activities/samples.ts';
import { plannedAndComputedColumns } from '../../catalog/column-pairs.ts';
import { digestOf } from '../../catalog/digest.ts';
import { groupBy } from '../../catalog/names.ts';
import { type PlannedPair, refId } from '../../catalog/pairing.ts';
import { onBothSides, SIDES, type SideName } from '../../catalog/rules.ts';
import { type CsvOptions, type Harvest, type Table, tableId } from '../../catalog/table.ts';
import { dated } from '../../checks/comparison.ts';
import { type AlignedSamples, alignedSamples } from '../../checks/suggest/aligned-samples.ts';
import type { Sampler } from '../../checks/suggest/sample.ts';
import type { WholeTables } from '../../checks/suggest/whole-tables.ts';
import type { TableResult } from '../../cutover/results.ts';
import type { EncryptedCache } from '../../store/cache.ts';
import type { CyclePlan, Work } from '../../store/cycles.ts';
import { planLocally } from '../local-cycle.ts';
import { onlyTables } from '../table-glob.ts';
import { canBeNamed, type Draft } from './draft.ts';

/** What lasts from one draft to the next. */
export interface Bench {
  resources: Resources;
  /** Takes what the comparisons save, which must not replace what the migration's own have. */
  cache: EncryptedCache;
  signal: AbortSignal;
  asOf?: string;
  /** Names or globs of the tables for which something is to be suggested. The others still count as rivals. */
  only?: string[];
  onProgress(step: string, done: number, total: number): void;
  results: Map<string, TableResult>;
  wholeTables: WholeTables;
}

const TABLES_AT_ONCE = 4;

/** The tables as one draft pairs them, and the means to read and compare them. */
export class Stage {
  private readonly work: Map<string, Work>;
  /** Those for which something may be suggested, and the lines for what could not be listed. */
  readonly pairs: PlannedPair[];
  readonly allPairs: PlannedPair[];

  private constructor(
    readonly draft: Draft,
    readonly plan: CyclePlan,
    private readonly bench: Bench,
  ) {
    this.work = new Map(plan.work.map((own) => [own.pair.id, own]));
    this.allPairs = plan.work.map(({ pair }) => pair);
    const bySource = groupBy(this.allPairs, ({ source }) => refId(source));
    // An entry of its own would make one comparison of the two that wildcards give a table.
    const isEditable = (pair: PlannedPair): boolean =>
      draft.ownEntryOf(pair) !== undefined ||
      (canBeNamed(pair.source) && bySource.get(refId(pair.source))?.length === 1);
    const wanted = bench.only ? onlyTables(bench.only)(this.allPairs) : this.allPairs;
    this.pairs = wanted.filter((pair) => pair.placeholder || isEditable(pair));
  }

  static async of(draft: Draft, bench: Bench): Promise<Stage> {
    bench.onProgress('Reading the catalogs', 0, 0);
    const plan = await planLocally(draft.config, bench.resources, { asOf: bench.asOf, signal: bench.signal });
    bench.asOf ??= plan.report.asOf;
    return new Stage(draft, plan, bench);
  }

  harvestOf(connection: string): Harvest | undefined {
    return this.plan.harvests.get(connection);
  }

  /** Works through many tables, a few at a time. */
  each<Item, Result>(step: string, items: Item[], work: (item: Item) => Promise<Result>): Promise<Result[]> {
    let done = 0;
    const counted = async (item: Item): Promise<Result> => {
      this.bench.signal.throwIfAborted();
      const result = await work(item);
      this.bench.onProgress(step, ++done, items.length);
      return result;
    };
    // After a failure the others still end, since their connections are closed next.
    return pMap(items, counted, { concurrency: TABLES_AT_ONCE, stopOnError: false }).catch((error: AggregateError) => {
      throw error.errors[0];
    });
  }

  /** A text file is read without its partner's names, as it stands. */
  sampler(connection: string, subject: Table | string, csv?: CsvOptions): Sampler {
    const { signal, resources, wholeTables } = this.bench;
    const look: Sampler['look'] = (work) =>
      glanceAt(connection, { subject, csv, signal }, this.draft.config, resources.connections, work);
    const name = JSON.stringify([connection, typeof subject === 'string' ? subject : tableId('', subject), csv]);
    return { look, sample: (draw) => wholeTables.sample(name, () => look(draw)) };
  }

  samplerOf(pair: PlannedPair, side: SideName, csv = pair.rules.csv): Sampler {
    const query = pair.rules.query?.[side];
    const subject = query === undefined ? (pair[side].table as Table) : dated(query, pair.asOf);
    return this.sampler(pair[side].connection, subject, csv);
  }

  samplesOf(pair: PlannedPair, csv?: CsvOptions): Promise<AlignedSamples | undefined> {
    const tables = onBothSides((side) => this.samplerOf(pair, side, side === 'target' ? csv : undefined));
    return alignedSamples(tables, [pair.source.name, pair.target.name]);
  }

  /** Compares all rows of the table, unless an earlier draft has with the same options. */
  async compare(id: string): Promise<TableResult> {
    const work = this.work.get(id) as Work;
    const { resources, cache, signal, results } = this.bench;
    const { layers, ...rules } = work.pair.rules;
    const columns = plannedAndComputedColumns(work.pair).map(({ column, options }) => [column.name, options]);
    const digest = digestOf([id, refId(work.pair.target), rules, columns.length > 0 ? columns : layers]);
    const known = results.get(digest);
    if (known) return known;
    // A canary that fails would stop short of the rows, late rows may take hours, and the other checks bear on no option.
    const only = { sample: undefined, lag: undefined, loads: undefined, rules: undefined, foreign_keys: false };
    const pair = { ...work.pair, rules: { ...work.pair.rules, ...only }, constraints: undefined, lakeRules: undefined };
    const options = { full: true, signal };
    const { result } = await compareTable({ ...work, pair }, this.draft.config, { ...resources, cache }, options);
    results.set(digest, result);
    return result;
  }
}

/** Both sides are there, though one may be unreadable as yet. */
export function hasBothSides(pair: PlannedPair): boolean {
  return SIDES.every((side) => pair[side].table || pair.rules.query?.[side] !== undefined);
}
