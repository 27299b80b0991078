import type { Entry } from '../../catalog/entry.ts';
import { groupBy } from '../../catalog/names.ts';
import type { PlannedPair } from '../../catalog/pairing.ts';
import { templateOf } from '../../catalog/suggest/conventions.ts';
import type { TableName } from '../../catalog/table.ts';
import type { Setting } from '../../config/edit.ts';
import { count, eitherOf, plural, someOf } from '../../cutover/wording.ts';
import { nameOf } from './draft.ts';
import type { Change, Kind, Proposal } from './proposal.ts';
import type { Stage } from './stage.ts';
import { tableCandidates, unpairedTables } from './table-candidates.ts';
import { type Match, Matcher } from './table-matches.ts';

/** Partners for the mart's tables that have none. */
export async function proposeTables(stage: Stage): Promise<Proposal[]> {
  const proposals: Proposal[] = [];
  const wanted = new Set(stage.pairs);
  for (const unpaired of unpairedTables(stage)) {
    if (!unpaired.seekers.some((pair) => wanted.has(pair))) continue;
    const matcher = new Matcher(stage, unpaired);
    const proposer = new Proposer(stage, matcher);
    const matches = matcher.match(await tableCandidates(stage, unpaired)).filter(({ mart }) => wanted.has(mart));
    const groups = groupBy(
      matches,
      (own) => `${own.doubt} ${matcher.patternOf(own) ?? own.mart.id + matcher.idOf(own.lake)}`,
    );
    const bySize = [...groups.values()].sort((a, b) => b.length - a.length);
    proposals.push(...bySize.map((own) => proposer.propose(own)));
  }
  return proposals;
}

/** Words the matches of one lake, and writes their patterns. */
class Proposer {
  /** The wildcards whose target a pattern has replaced. */
  private readonly retargeted = new Set<number>();

  constructor(
    private readonly stage: Stage,
    private readonly matcher: Matcher,
  ) {}

  /** The matches share their doubt, and if they are several, their pattern. */
  propose(matches: Match[]): Proposal {
    const [first] = matches as [Match];
    const { connection } = this.matcher.unpaired;
    const changes = matches.map(
      ({ mart, lake }): Change => ({
        pair: mart,
        options: { target: nameOf({ ...lake, connection }) },
        clears: [
          { kind: 'missing_table' },
          { kind: 'unverified' },
          { kind: 'extra_table', column: this.matcher.idOf(lake) },
        ],
      }),
    );
    const pattern = matches.length > 1 ? this.matcher.patternOf(first) : undefined;
    const kind: Kind = first.doubt ? 'question' : 'spelling';
    return {
      kind,
      subject: 'tables',
      title: pattern
        ? `Pair ${plural(matches.length, 'table')} by the pattern ${pattern}`
        : `Pair ${first.mart.id} with ${this.matcher.idOf(first.lake)}`,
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
        const [found, rival] = this.matcher.find(template, pair);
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
