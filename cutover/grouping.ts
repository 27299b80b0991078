import { groupBy } from '../catalog/names.ts';
import { identityOf } from './findings.ts';
import { likenessOf } from './likeness.ts';
import type { Finding, RowsLink } from './results.ts';

/*
 * Groups are a way to show findings and to assign them. Verdicts, waivers, streaks and the gate know nothing of them.
 */

/** A finding with its table. Those of one report need no cycle. */
export interface PlacedFinding extends Finding {
  table: string;
  lastSeen?: { cycle: number };
}

/** One fault. `lead` is its first finding that follows from no other. */
export interface Group<Own> {
  lead: Own;
  /** Each cause is followed by its consequences. */
  members: Own[];
}

/** The findings that were shown to bring another about. */
export interface Origins<Own> {
  findings: Own[];
  /** Set if they explain only so many of its rows. */
  part?: number;
}

const addressOf = (table: string, identity: string, cycle?: number): string => JSON.stringify([table, identity, cycle]);

/** Puts consequences under their cause, and one cause in several tables together. */
export class Grouping<Own extends PlacedFinding> {
  /** Every finding is in one, if only by itself. They are in the order of the findings that came first in them. */
  readonly groups: Group<Own>[];
  private readonly origins = new Map<Own, Origins<Own>>();
  /** For each finding that stands under a cause, that cause. */
  private readonly causes = new Map<Own, Own>();
  private readonly consequences: Map<Own | undefined, Own[]>;
  private readonly keys = new Map<Own, unknown>();
  private readonly byFinding = new Map<Own, Group<Own>>();

  constructor(findings: readonly Own[]) {
    this.traceOrigins(findings);
    const together = [...groupBy(findings, (finding) => this.keyOf(finding)).values()];
    this.consequences = groupBy(findings, (finding) => this.causes.get(finding));
    this.groups = together.map((own) => {
      const [lead, ...members] = own
        .filter((finding) => !this.causes.has(finding))
        .flatMap((cause) => [cause, ...this.consequencesOf(cause)]);
      const group = { lead: lead as Own, members };
      for (const finding of own) this.byFinding.set(finding, group);
      return group;
    });
  }

  groupOf(finding: Own): Group<Own> {
    return this.byFinding.get(finding) ?? { lead: finding, members: [] };
  }

  /** Also where they explain only a part of it, or are of several groups, so that it stands by itself. */
  originsOf(finding: Own): Origins<Own> | undefined {
    return this.origins.get(finding);
  }

  causeOf(finding: Own): Own | undefined {
    return this.causes.get(finding);
  }

  /** Under a group's lead stands the whole group, and under any other finding its consequences. */
  under(finding: Own): Own[] {
    const { lead, members } = this.groupOf(finding);
    return finding === lead ? members : this.consequencesOf(finding);
  }

  private consequencesOf(cause: Own): Own[] {
    return (this.consequences.get(cause) ?? []).flatMap((own) => [own, ...this.consequencesOf(own)]);
  }

  /** A link holds only within the cycle that made it. */
  private traceOrigins(findings: readonly Own[]): void {
    const byAddress = new Map(findings.map((own) => [addressOf(own.table, identityOf(own), own.lastSeen?.cycle), own]));
    const linked = (from: Own, link: RowsLink): Own | undefined =>
      byAddress.get(addressOf(link.table, identityOf({ check: 'rows', ...link }), from.lastSeen?.cycle));
    for (const finding of findings) {
      const { follows = [], leadsTo = [] } = finding;
      const known = follows.flatMap((link) => {
        const origin = linked(finding, link);
        return origin ? { origin, count: link.count } : [];
      });
      // Links without a count explain a figure only all together.
      const areCounted = follows.every(({ count }) => count !== undefined);
      const explained = areCounted ? known.reduce((sum, { count = 0 }) => sum + count, 0) : undefined;
      if (known.length > 0 && (areCounted || known.length === follows.length))
        this.offerOrigins(
          finding,
          known.map(({ origin }) => origin),
          explained,
        );
      for (const link of leadsTo) {
        const consequence = linked(finding, link);
        if (consequence) this.offerOrigins(consequence, [finding], link.count);
      }
    }
  }

  /** Of several explanations, the fullest is kept. One of more rows than there are was made of another state. */
  private offerOrigins(finding: Own, findings: Own[], explained = finding.count): void {
    if ((explained ?? 0) > (finding.count ?? 0)) return;
    const part = explained === finding.count ? undefined : explained;
    const known = this.origins.get(finding);
    if (!known || (part ?? Infinity) > (known.part ?? Infinity)) this.origins.set(finding, { findings, part });
  }

  /** The same for all the findings of one group. */
  private keyOf(finding: Own): unknown {
    if (this.keys.has(finding)) return this.keys.get(finding);
    const likeness = likenessOf(finding);
    this.keys.set(finding, likeness ? JSON.stringify(likeness) : finding);
    const { findings: [cause, ...others] = [], part } = this.origins.get(finding) ?? {};
    if (cause && part === undefined) {
      const key = this.keyOf(cause);
      if (others.every((other) => this.keyOf(other) === key) && !this.leadsBack(cause, finding)) {
        this.keys.set(finding, key);
        this.causes.set(finding, cause);
      }
    }
    return this.keys.get(finding);
  }

  /** Two tables may refer to each other. */
  private leadsBack(from: Own | undefined, to: Own): boolean {
    return from !== undefined && (from === to || this.leadsBack(this.causes.get(from), to));
  }
}
