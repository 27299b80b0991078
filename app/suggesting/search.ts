import { comparedConnections } from '../../activities/harvest.ts';
import { digestOf } from '../../catalog/digest.ts';
import { groupBy } from '../../catalog/names.ts';
import { type PlannedPair, refId } from '../../catalog/pairing.ts';
import { SIDES } from '../../catalog/rules.ts';
import type { Setting } from '../../config/edit.ts';
import type { TableResult } from '../../cutover/results.ts';
import { changeLogs } from './change-logs.ts';
import { proposeColumns } from './columns.ts';
import type { Draft } from './draft.ts';
import { proposeKeys } from './keys.ts';
import { proposeLakeColumns, proposeLostColumns } from './lone-columns.ts';
import { fromFindings } from './options.ts';
import { type Kind, type Proposal, pathsOf } from './proposal.ts';
import type { IsIdle } from './reach.ts';
import { type Bench, hasBothSides, Stage } from './stage.ts';
import { proposeTables } from './tables.ts';
import { settleText } from './text-files.ts';
import { isForCells, tested } from './trial.ts';
import { widened } from './widening.ts';

export interface Found {
  /** In the order in which they were found. Each but a question was assumed from then on. */
  proposals: (Proposal & { settings: Setting[] })[];
  /** Each table's result with the suggestions of spelling alone. */
  results: TableResult[];
  /** The connections that could not be read. */
  unread: string[];
}

/** Each round of options is one more comparison of the tables that still have some to try. */
const MOST_ROUNDS = 20;

const idOf = ({ changes }: Proposal): string =>
  digestOf(changes.map(({ pair, column, options }) => [pair.id, column, options]));

/** An option is suggested once. What still differs under it is a fault, which a wider one would only chase. */
const placeOf = ({ changes }: Proposal): string =>
  digestOf(changes.map((change) => [change.pair.id, pathsOf(change).map(({ path }) => path)]));

/** Works in rounds, each on a draft of the config that has what the earlier ones found. */
export class Search {
  private readonly found: Found['proposals'] = [];
  /** What has been tried or proposed, and the tables that each step has looked at. */
  private readonly seen = new Set<string>();
  private results = new Map<string, TableResult>();
  private readonly candidates = new WeakMap<TableResult, Proposal[]>();
  private stage!: Stage;

  constructor(
    private readonly bench: Bench,
    /** The tables that have a streak, which nothing that they can do without is to restart. */
    private readonly isClean: (pair: PlannedPair) => boolean,
  ) {}

  async run(draft: Draft): Promise<Found> {
    this.stage = await Stage.of(draft, this.bench);
    await this.assume(await proposeTables(this.stage));
    let ofSpelling: TableResult[] | undefined;
    for (let round = 0; round < MOST_ROUNDS; round++) {
      await this.pairColumnsAndRows();
      await this.compareAll();
      if (await this.tryOptions('spelling')) continue;
      if (!ofSpelling) {
        ofSpelling = this.stage.pairs.map((pair) => this.results.get(pair.id) as TableResult);
        // They change no result, so the draft can do without them.
        this.record((await this.lakeColumns()).filter(({ kind }) => kind === 'spelling'));
      }
      if (!(await this.tryOptions('meaning'))) break;
    }
    // Last, since a column that orders a change log is expected anyway. No other suggestion rests on these.
    this.record([...(await this.lakeColumns()), ...proposeLostColumns(this.stage, this.isAskedAbout())]);
    const unread = comparedConnections(draft.config).filter((name) => !this.stage.harvestOf(name));
    return { proposals: this.found, unread, results: ofSpelling ?? [...this.results.values()] };
  }

  private async pairColumnsAndRows(): Promise<void> {
    const reading = ({ target, rules }: PlannedPair): unknown => [refId(target), rules.csv];
    await this.assume(await proposeColumns(this.stage, this.unseen('columns', reading)));
    const keyless = this.unseen('keys', reading).filter((pair) => !this.isClean(pair));
    await this.assume(await proposeKeys(this.stage, keyless));
  }

  private lakeColumns(): Promise<Proposal[]> {
    return proposeLakeColumns(this.stage, this.isAskedAbout());
  }

  private async compareAll(): Promise<void> {
    const { stage } = this;
    const results = await stage.each('Comparing', stage.pairs, (pair) => stage.compare(pair.id));
    this.results = new Map(results.map((result) => [result.id, result]));
  }

  /** Tries one round of options, and assumes those that work. False if there were none to try. */
  private async tryOptions(kind: Kind): Promise<boolean> {
    const { stage } = this;
    const differing = stage.pairs.filter(
      (pair) => hasBothSides(pair) && this.results.get(pair.id)?.verdict !== 'equal',
    );
    const batches = await stage.each('Looking for options', differing, (pair) => this.nextToTry(pair, kind));
    const attempts = batches.flat();
    if (attempts.length === 0) return false;
    for (const attempt of attempts) this.seen.add(idOf(attempt));

    const trial = await Stage.of(stage.draft.with(attempts.flatMap((own) => stage.draft.settingsOf(own))), this.bench);
    const tried = groupBy(attempts, ({ changes }) => changes[0]?.pair.id as string);
    const passed = await trial.each('Trying options', [...tried], async ([id, own]) => {
      const after = await trial.compare(id);
      return own.flatMap((attempt) => tested(attempt, this.results.get(id) as TableResult, after) ?? []);
    });
    for (const own of passed.flat()) this.seen.add(placeOf(own));
    await this.assume(passed.flat());
    return true;
  }

  /** One that bears on the whole table, or else one for each column. */
  private async nextToTry(pair: PlannedPair, kind: Kind): Promise<Proposal[]> {
    const result = this.results.get(pair.id) as TableResult;
    const known = this.candidates.get(result) ?? [
      ...fromFindings(pair, result),
      ...(await settleText(this.stage, pair, result)),
      ...(await changeLogs(this.stage, pair, result)),
    ];
    this.candidates.set(result, known);
    const open = known
      .filter((own) => own.kind === kind && !this.seen.has(idOf(own)) && !this.seen.has(placeOf(own)))
      .map((own) => ({ ...own, changes: own.changes.map((change) => ({ ...change, pair })) }));
    const forTable = open.find((own) => !isForCells(own, result));
    return forTable
      ? [forTable]
      : [...groupBy(open, ({ changes }) => changes[0]?.column).values()].map(([first]) => first as Proposal);
  }

  /** The tables that a step has not looked at since their `state` changed. */
  private unseen(step: string, state: (pair: PlannedPair) => unknown): PlannedPair[] {
    return this.stage.pairs.filter((pair) => {
      const id = digestOf([step, pair.id, state(pair)]);
      return !this.seen.has(id) && this.seen.add(id);
    });
  }

  /** Returns the settings of those that are no questions. */
  private record(proposals: Proposal[]): Setting[] {
    const { stage } = this;
    const isIdle: IsIdle = (pair, column) => {
      const { rows, columns } = this.results.get(pair.id)?.statistics ?? {};
      const isEmpty = rows !== undefined && SIDES.every((side) => columns?.[column]?.[side].nulls === rows[side]);
      return isEmpty && !this.isClean(pair);
    };
    const fresh = proposals.filter((own) => !this.seen.has(`proposed ${idOf(own)}`));
    for (const own of fresh) this.seen.add(`proposed ${idOf(own)}`);
    if (fresh.length === 0) return [];
    const wide = widened(stage, fresh, isIdle).map((own) => ({ ...own, settings: stage.draft.settingsOf(own) }));
    this.found.push(...wide);
    return wide.flatMap(({ kind, settings }) => (kind === 'question' ? [] : settings));
  }

  private async assume(proposals: Proposal[]): Promise<void> {
    const settings = this.record(proposals);
    if (settings.length > 0) this.stage = await Stage.of(this.stage.draft.with(settings), this.bench);
  }

  private isAskedAbout(): (pair: PlannedPair, column: string) => boolean {
    const asked = this.found.filter(({ kind }) => kind === 'question').flatMap(({ changes }) => changes);
    const names = new Set(
      asked.flatMap(({ pair, column, options }) => [column, options.target].map((name) => `${pair.id} ${name}`)),
    );
    return ({ id }, column) => names.has(`${id} ${column}`);
  }
}
