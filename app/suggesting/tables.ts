import type { Entry } from '../../catalog/entry.ts';
import { TableLookup } from '../../catalog/lookup.ts';
import { bareName, groupBy } from '../../catalog/names.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { choose } from '../../catalog/suggest/choosing.ts';
import { isNamedAsCopy, templateOf } from '../../catalog/suggest/conventions.ts';
import { areContrary, SYNONYMS, tableResemblance } from '../../catalog/suggest/resemblance.ts';
import { type Table, type TableName, tableId } from '../../catalog/table.ts';
import type { Setting } from '../../config/edit.ts';
import { count, eitherOf, plural, someOf } from '../../cutover/wording.ts';
import { nameOf } from './draft.ts';
import type { Change, Kind, Proposal } from './proposal.ts';
import type { Stage } from './stage.ts';
import { type TableCandidate, tableCandidates, type Unpaired, unpairedTables } from './table-candidates.ts';

/** A pair of tables that is to be suggested. One with a doubt is a question. */
interface Match extends Pick<TableCandidate, 'mart' | 'lake' | 'rows'> {
  doubt?: string;
  /** The other tables that the doubt is about. */
  rivals?: string[];
}

/** So many tables make a pattern of names, by which those whose values tell nothing are paired too. */
const FEWEST_FOR_A_PATTERN = 2;

/** Partners for the mart's tables that have none. */
export async function proposeTables(stage: Stage): Promise<Proposal[]> {
  const proposals: Proposal[] = [];
  const wanted = new Set(stage.pairs);
  for (const unpaired of unpairedTables(stage)) {
    if (!unpaired.seekers.some((pair) => wanted.has(pair))) continue;
    const lake = new Lake(stage, unpaired);
    const matches = lake.match(await tableCandidates(stage, unpaired)).filter(({ mart }) => wanted.has(mart));
    const groups = groupBy(
      matches,
      (own) => `${own.doubt} ${lake.patternOf(own) ?? own.mart.id + lake.idOf(own.lake)}`,
    );
    const bySize = [...groups.values()].sort((a, b) => b.length - a.length);
    proposals.push(...bySize.map((own) => lake.propose(own)));
  }
  return proposals;
}

/** The unpaired tables of one lake. */
class Lake {
  private readonly lookup: TableLookup;
  /** The bare names of the mart's tables that seek no partner. */
  private readonly spokenFor: Set<string>;
  /** The wildcards whose target a pattern has replaced. */
  private readonly retargeted = new Set<number>();

  constructor(
    private readonly stage: Stage,
    private readonly unpaired: Unpaired,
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
    const doubted = candidates.map((own) => ({ ...own, doubt: this.doubtAbout(own) }));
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

  private find(pattern: TableName, { source }: PlannedPair): Table[] {
    const filled = (template: string): string =>
      template.replace(/\{schema\}|\{table\}|\*/g, (mark) => (mark === '{schema}' ? source.schema : source.name));
    return this.lookup.namedAcrossPunctuation(filled(pattern.schema), filled(pattern.name));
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

  /** The matches share their doubt, and if they are several, their pattern. */
  propose(matches: Match[]): Proposal {
    const [first] = matches as [Match];
    const { connection } = this.unpaired;
    const changes = matches.map(
      ({ mart, lake }): Change => ({
        pair: mart,
        options: { target: nameOf({ ...lake, connection }) },
        clears: [{ kind: 'missing_table' }, { kind: 'unverified' }, { kind: 'extra_table', column: this.idOf(lake) }],
      }),
    );
    const pattern = matches.length > 1 ? this.patternOf(first) : undefined;
    const kind: Kind = first.doubt ? 'question' : 'spelling';
    return {
      kind,
      subject: 'tables',
      title: pattern
        ? `Pair ${plural(matches.length, 'table')} by the pattern ${pattern}`
        : `Pair ${first.mart.id} with ${this.idOf(first.lake)}`,
      evidence: this.evidenceOf(matches),
      changes,
      rules: pattern === undefined ? undefined : this.rulesFor(matches, changes, pattern),
    };
  }

  private evidenceOf(matches: Match[]): string[] {
    const sum = (part: keyof Match['rows']): number => matches.reduce((total, { rows }) => total + rows[part], 0);
    const unproved = matches.filter(({ rows }) => rows.paired === 0).map(({ mart }) => mart.id);
    const [{ doubt }] = matches as [Match];
    const rivals = [...new Set(matches.flatMap((own) => own.rivals ?? []))];
    const others = rivals.length > 3 ? someOf(rivals) : eitherOf(rivals);
    return [
      sum('paired') > 0 ? `pairs ${count(sum('paired'))} of ${plural(sum('sampled'), 'sampled row')}` : [],
      unproved.length > 0 ? `only the name speaks for ${someOf(unproved)}` : [],
      doubt ? `but ${doubt}${others && `: ${others}`}` : [],
    ].flat();
  }

  /** The pattern becomes a wildcard's target, where that gives no other table a partner and takes none away. */
  private rulesFor(matches: Match[], changes: Change[], pattern: string): Setting[] {
    const { draft, allPairs } = this.stage;
    const template = templateOf((matches[0] as Match).mart.source, (matches[0] as Match).lake) as TableName;
    const partners = new Map(matches.map(({ mart, lake }) => [mart, lake]));
    const targeting = (pair: PlannedPair): number =>
      draft.entriesOf(pair).findLast((at) => (draft.config.entries[at] as Entry).target) as number;
    const governed = groupBy(allPairs, targeting);
    return [...groupBy(changes, ({ pair }) => targeting(pair))].flatMap(([entry, own]): Setting[] => {
      const isRight = (pair: PlannedPair): boolean => {
        const [found, rival] = this.find(template, pair);
        return !pair.target.table && !rival && found === partners.get(pair);
      };
      const place = draft.placeOf(entry);
      const isFree =
        own.length > 1 && !this.retargeted.has(entry) && draft.ownEntryOf((own[0] as Change).pair) !== entry;
      if (!place || !isFree || !governed.get(entry)?.every(isRight)) return draft.settingsOf({ changes: own });
      if (!matches[0]?.doubt) this.retargeted.add(entry);
      return [{ ...place, path: ['target'], value: pattern }];
    });
  }
}
