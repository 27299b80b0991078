import { categoriesOf } from '../activities/classify.ts';
import { didYouMean } from '../catalog/names.ts';
import type { Review } from '../catalog/pii/signs.ts';
import type { Config } from '../config/load.ts';
import { hasRole, type Person } from '../cutover/people.ts';
import type { Store } from '../store/store.ts';
import { Forbidden, Refusal, UsageError } from './errors.ts';
import type { PiiColumn } from './review-lists.ts';

export interface ReviewRequest {
  verdict: 'confirm' | 'dismiss';
  /** Without it, each column is confirmed as it is flagged. */
  category?: string;
  reason: string;
  versions?: Record<string, number>;
}

/** Records a person's review of columns, from the API or the command line. One that loosens anything takes a lead. */
export async function reviewColumns(
  columns: PiiColumn[],
  { verdict, category, reason, versions }: ReviewRequest,
  person: Person,
  { config, store, now }: { config: Config; store: Store; now: number },
): Promise<[string, Review][]> {
  const { name, pii } = config;
  const known = categoriesOf(config);
  if (category && !known.includes(category))
    throw new UsageError(
      `There is no category ${category}.${didYouMean(category, known) || ` There are: ${known.join(', ')}.`}`,
    );
  const least = verdict === 'dismiss' ? 'lead' : 'engineer';
  if (!hasRole(person, least))
    throw new Forbidden(person, least, verdict === 'dismiss' ? 'Dismissing a column' : 'Confirming a column');
  const isLead = hasRole(person, 'lead');
  const guarded = [...pii.maskedInLake, ...pii.absentInLake];

  const categoryFor = ({ id, pii: present, piiReview }: PiiColumn): string => {
    const chosen = category ?? present;
    if (!chosen && piiReview === 'dismissed')
      throw new Refusal(`${id} has been dismissed. To overturn that, name its category.`);
    if (!chosen) throw new UsageError(`${id} is not flagged, so it needs a category.`);
    if (!isLead && present && present !== chosen && guarded.includes(present))
      throw new Forbidden(person, 'lead', `Taking ${id} from under the lake's rule for ${present}`);
    return chosen;
  };
  const reviews = columns.map((column): [string, Review] => [
    column.id,
    { category: verdict === 'dismiss' ? null : categoryFor(column), person: person.name, reason },
  ]);
  await store.annotations.review(name, reviews, now, { byEngineer: !isLead, versions });
  return reviews;
}
