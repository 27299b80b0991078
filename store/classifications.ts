import { Classification, type ComparedIds, type StoredReview } from '../catalog/pii/classification.ts';
import { Lessons, mergeTable, type PiiFacts, type TableFacts, withinCategories } from '../catalog/pii/facts.ts';
import { type Database, inTransaction } from './database.ts';
import { factsText, piiFactsOf, piiVersionOf, renewPiiVersion, savePiiFacts } from './pii-facts.ts';

/** By the config's name. With thousands of tables, classifying would take most of a page's time. */
const latest = new Map<string, { version: string; classification: Classification }>();

/** Which columns are personal. It outlasts harvests, outages, and restarts of a migration. */
export class Classifications {
  constructor(private readonly database: Database) {}

  /** It counts every review and survey so far, and takes no write lock. */
  current(name: string): Promise<Classification> {
    return classificationOf(this.database, name);
  }

  reviewsByLeads(name: string): Promise<Map<string, StoredReview>> {
    return storedReviewsOf(this.database, name, { leadsOnly: true });
  }

  /** Adds what a survey has learnt. With `categories`, the flags of all others end. */
  async learn(name: string, learnt: PiiFacts, categories?: ReadonlySet<string>): Promise<Classification> {
    const changesIn = async (store: Database): Promise<PiiFacts> =>
      changedTables((await classificationOf(store, name)).facts, learnt, categories);
    // Most surveys learn nothing new, and need not wait for the lock.
    if ((await changesIn(this.database)).size > 0)
      await inTransaction(this.database, async (store) => {
        await savePiiFacts(store, name, await changesIn(store));
        await fillGrounds(store, name);
      });
    return this.current(name);
  }

  /** Flags the lake's side of a column that was seen to hold the values of others, if one of those is flagged. */
  async flagBorrower(name: string, pair: ComparedIds, borrower: string, lenders: string[]): Promise<void> {
    const classification = await this.current(name);
    const lessons = new Lessons();
    for (const [id, flag] of classification.misplacements(pair, borrower, lenders))
      lessons.column(classification.tableOf(id), id).misplaced = flag;
    await this.learn(name, lessons.tables);
  }
}

export async function classificationOf(store: Database, name: string): Promise<Classification> {
  // The version is read first, so what is kept under it is never older than it.
  const version = await piiVersionOf(store, name);
  const known = latest.get(name);
  if (known && known.version === version) return known.classification;
  const classification = new Classification(await piiFactsOf(store, name), await storedReviewsOf(store, name));
  if (version !== undefined) latest.set(name, { version, classification });
  return classification;
}

/** The latest review of each column. */
export async function storedReviewsOf(
  store: Database,
  name: string,
  { leadsOnly } = { leadsOnly: false },
): Promise<Map<string, StoredReview>> {
  const rows = await store
    .selectFrom('pii_reviews')
    .selectAll()
    .where('name', '=', name)
    .$if(leadsOnly, (query) => query.where('by_engineer', '=', 0))
    .orderBy('id')
    .execute();
  return new Map(
    rows.map(({ column_id, category, person, reason, at, id, grounds }) => [
      column_id,
      { category, person, reason, at, version: id, grounds: grounds === null ? undefined : JSON.parse(grounds) },
    ]),
  );
}

/** A dismissal from a store of format 2 answers what the first survey of its column finds. */
async function fillGrounds(store: Database, name: string): Promise<void> {
  const classification = await classificationOf(store, name);
  const missing = classification.missingGrounds();
  for (const [column, grounds] of missing)
    await store
      .updateTable('pii_reviews')
      .set({ grounds: JSON.stringify(grounds) })
      .where('id', '=', classification.reviews.get(column)?.version as number)
      .execute();
  if (missing.length > 0) await renewPiiVersion(store, name);
}

function changedTables(known: PiiFacts, learnt: PiiFacts, categories?: ReadonlySet<string>): PiiFacts {
  const changed = new Map<string, TableFacts>();
  for (const id of new Set([...known.keys(), ...learnt.keys()])) {
    const before = known.get(id);
    const lesson = learnt.get(id);
    const merged = lesson ? mergeTable(before, lesson) : (before as TableFacts);
    const after = categories ? withinCategories(merged, categories) : merged;
    if (after !== before && (!before || factsText(after) !== factsText(before))) changed.set(id, after);
  }
  return changed;
}
