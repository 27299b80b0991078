import type { Review } from '../catalog/pii/signs.ts';
import { Refusal } from '../cutover/errors.ts';
import { someOf } from '../cutover/wording.ts';
import { appendAudit } from './audit.ts';
import { classificationOf, storedReviewsOf } from './classifications.ts';
import { type Database, inTransaction } from './database.ts';
import { renewPiiVersion } from './pii-facts.ts';

/** Someone's statement that they need a column in the lake. */
export interface Need {
  owner: string;
  note: string;
}

export interface ReviewOptions {
  /** The reviewer is no lead. */
  byEngineer?: boolean;
  /** The versions of the columns' reviews that they saw; 0 for none. */
  versions?: Record<string, number>;
}

/** What people have said about columns. It outlasts harvests, and restarts of a migration. */
export class Annotations {
  constructor(private readonly database: Database) {}

  reviews(name: string, options?: { leadsOnly: boolean }): Promise<Map<string, Review>> {
    return reviewsOf(this.database, name, options);
  }

  /** For each reviewed column, a number that changes with every review. */
  reviewVersions(name: string): Promise<Map<string, number>> {
    return reviewVersionsOf(this.database, name);
  }

  /** Earlier reviews of the columns are kept, and the latest counts. All are refused if one of `versions` is stale. */
  review(name: string, reviews: [string, Review][], at: number, options: ReviewOptions = {}): Promise<void> {
    return inTransaction(this.database, async (store) => {
      const present = await reviewVersionsOf(store, name);
      const stale = Object.entries(options.versions ?? {}).filter(
        ([id, version]) => version !== (present.get(id) ?? 0),
      );
      if (stale.length > 0)
        throw new Refusal(
          `Someone has reviewed ${someOf(stale.map(([id]) => id))} since it was read. Look at it again.`,
        );
      const classification = await classificationOf(store, name);
      const by_engineer = Number(options.byEngineer ?? false);
      for (const [column_id, review] of reviews) {
        const answered = review.category ? undefined : classification.groundsAgainst(column_id);
        const grounds = answered ? JSON.stringify(answered) : null;
        await store
          .insertInto('pii_reviews')
          .values({ name, column_id, ...review, by_engineer, at, grounds })
          .execute();
      }
      await renewPiiVersion(store, name);
      const columns = reviews.map(([column, { category }]) => `${column} as ${category ?? 'not personal'}`);
      const { person, reason } = reviews[0]?.[1] ?? {};
      await appendAudit(store, name, {
        at,
        person,
        kind: 'pii_review',
        summary: `Reviewed ${someOf(columns)}: ${reason}`,
        detail: { columns },
      });
    });
  }

  async needs(name: string): Promise<(Need & { column: string })[]> {
    return this.database
      .selectFrom('needs')
      .select(['column_id as column', 'owner', 'note'])
      .where('name', '=', name)
      .orderBy('column_id')
      .execute();
  }

  /** Without a note, the owner's mark is removed. */
  async markNeed(name: string, column_id: string, owner: string, note: string | undefined): Promise<void> {
    if (note === undefined) {
      await this.database
        .deleteFrom('needs')
        .where((where) => where.and({ name, column_id, owner }))
        .execute();
      return;
    }
    await this.database
      .insertInto('needs')
      .values({ name, column_id, owner, note })
      .onConflict((conflict) => conflict.columns(['name', 'column_id', 'owner']).doUpdateSet({ note }))
      .execute();
  }
}

export async function reviewsOf(
  store: Database,
  name: string,
  options?: { leadsOnly: boolean },
): Promise<Map<string, Review>> {
  const stored = [...(await storedReviewsOf(store, name, options))];
  return new Map(stored.map(([id, { category, person, reason }]) => [id, { category, person, reason }]));
}

async function reviewVersionsOf(store: Database, name: string): Promise<Map<string, number>> {
  const rows = await store
    .selectFrom('pii_reviews')
    .select(({ fn }) => ['column_id', fn.max('id').as('version')])
    .where('name', '=', name)
    .groupBy('column_id')
    .execute();
  return new Map(rows.map(({ column_id, version }) => [column_id, version]));
}
