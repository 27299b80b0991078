import { TableLookup } from '../../catalog/lookup.ts';
import { bareName, groupBy } from '../../catalog/names.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { targetFor } from '../../catalog/plan-pairs.ts';
import { choose } from '../../catalog/suggest/choosing.ts';
import { areContrary } from '../../catalog/suggest/contrasts.ts';
import { isNamedAsCopy, templateOf } from '../../catalog/suggest/conventions.ts';
import { SYNONYMS, tableResemblance } from '../../catalog/suggest/resemblance.ts';
import { type Table, type TableName, tableId } from '../../catalog/table.ts';
import { nameOf } from './draft.ts';
import type { Stage } from './stage.ts';
import type { TableCandidate, Unpaired } from './table-candidates.ts';

/** A pair of tables that is to be suggested. One with a doubt is a question. */
export interface Match extends Pick<TableCandidate, 'mart' | 'lake' | 'rows'> {
  doubt?: string;
  /** The other tables that the doubt is about. */
  rivals?: string[];
}

/** So many tables make a pattern of names, by which those whose values tell nothing are paired too. */
const FEWEST_FOR_A_PATTERN = 2;

/** Decides which of the unpaired tables of one lake belong to which of the mart. */
export class Matcher {
  private readonly lookup: TableLookup;
  /** The bare names of the mart's tables that seek no partner. */
  private readonly spokenFor: Set<string>;

  constructor(
    private readonly stage: Stage,
    readonly unpaired: Unpaired,
  ) {
    const { tables = [], defaultSchema = '' } = stage.harvestOf(unpaired.connection) ?? {};
    this.lookup = new TableLookup(tables, defaultSchema);
    const paired = stage.allPairs.filter(({ target }) => target.table).map(({ source }) => source.name);
    const excluded = stage.plan.report.excluded.map(({ table }) => table.split('.').at(-1) as string);
    this.spokenFor = new Set([...paired, ...excluded].map(bareName));
  }

  idOf(table: TableName): string {
    return tableId(this.unpaired.connection, table);
  }

  patternOf({ mart, lake }: Match): string | undefined {
    const template = templateOf(mart.source, lake);
    return template && nameOf({ ...template, connection: this.unpaired.connection });
  }

  match(candidates: TableCandidate[]): Match[] {
    const doubted = candidates.map((own) => ({ ...own, doubt: this.doubtAbout(own) ?? own.doubt }));
    const { chosen, open } = choose(doubted.filter(({ doubt }) => !doubt));
    const suitors = groupBy(open.flat(), ({ lake }) => lake);
    const questions = open.flatMap((own) =>
      own.map((one) => {
        const lakes = own.filter((other) => other !== one).map(({ lake }) => this.idOf(lake));
        const marts = (suitors.get(one.lake) ?? []).filter((other) => other !== one).map(({ mart }) => mart.id);
        return { ...one, doubt: 'the names or the values also fit another table', rivals: [...lakes, ...marts] };
      }),
    );
    const byPattern = this.byPattern(
      chosen,
      new Set([...chosen, ...questions].flatMap(({ mart, lake }) => [mart, lake])),
    );
    const paired = new Set([...chosen, ...byPattern].flatMap(({ mart, lake }) => [mart, lake]));
    const doubtful = doubted.filter(({ doubt, mart, lake }) => doubt && !paired.has(mart) && !paired.has(lake));
    return [...chosen, ...byPattern, ...questions, ...doubtful];
  }

  private doubtAbout({ mart, lake }: Pick<Match, 'mart' | 'lake'>): string | undefined {
    const { source, target } = mart;
    // A schema that the config names is where the user wants to look.
    const known = [source.schema, target.schema, target.name];
    if (isNamedAsCopy(`${lake.schema} ${lake.name}`, source.name, known))
      return 'it is named as a backup or a staging copy is';
    const own = this.stage.draft.ownEntryOf(mart);
    if (own !== undefined && this.stage.draft.config.entries[own]?.target) return 'the config names another target';
    if (mart.settled?.message.includes('has vanished')) return 'its partner was there until lately';
    if (tableResemblance(source, lake) === SYNONYMS) return undefined;
    if (areContrary(source.name, lake.name)) return 'the names say different things';
    return this.isNamedForAnother(lake) ? 'it is named after a table that is not this one' : undefined;
  }

  /** Such as the copy of an excluded table, or a second copy of a paired one. */
  private isNamedForAnother(lake: Table): boolean {
    return (
      this.spokenFor.has(bareName(lake.name).replace(/(v?\d|new)$/, '')) || this.spokenFor.has(bareName(lake.name))
    );
  }

  /** The lake's tables that a pattern gives the pair's source. */
  find(pattern: TableName, { source }: PlannedPair): Table[] {
    const { schema, name } = targetFor({ ...pattern, connection: this.unpaired.connection }, source);
    return this.lookup.namedAcrossPunctuation(schema, name);
  }

  /** A table that is empty, or wrong throughout, has the partner that the others' pattern gives it. */
  private byPattern(chosen: Match[], spoken: Set<unknown>): Match[] {
    const patterns = [...groupBy(chosen, (own) => this.patternOf(own))]
      .filter(([pattern, own]) => pattern !== undefined && own.length >= FEWEST_FOR_A_PATTERN)
      .map(([, [first]]) => templateOf((first as Match).mart.source, (first as Match).lake) as TableName);
    const spare = new Set(this.unpaired.spare.filter((table) => !spoken.has(table)));
    const matches = this.unpaired.seekers.flatMap((mart): Match[] => {
      const found = spoken.has(mart) ? [] : patterns.flatMap((pattern) => this.find(pattern, mart));
      const [lake, rival] = found.filter((table) => spare.has(table));
      return lake && !rival && !this.doubtAbout({ mart, lake })
        ? [{ mart, lake, rows: { paired: 0, sampled: 0 } }]
        : [];
    });
    return [...groupBy(matches, ({ lake }) => lake).values()].filter(({ length }) => length === 1).flat();
  }
}
