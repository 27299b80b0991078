import { didYouMean } from '../catalog/names.ts';
import { BUILT_IN_CATEGORIES } from '../catalog/pii/by-name.ts';
import type { Review } from '../catalog/pii/signs.ts';
import type { Config } from '../config/load.ts';
import { hasRole, type Person } from '../cutover/people.ts';
import type { Store } from '../store/store.ts';
import { Forbidden, Refusal, UsageError } from './errors.ts';

/** A column, with the category that it has now. */
export interface Reviewed {
  id: string;
  category?: string;
  isDismissed: boolean;
}

export interface ReviewRequest {
  verdict: 'confirm' | 'dismiss';
  /** Without it, each column is confirmed as it is flagged. */
  category?: string;
  reason: string;
  versions?: Record<string, number>;
}

/** Records a person's review of columns, from the API or the command line. One that loosens anything takes a lead. */
export async function reviewColumns(
  columns: Reviewed[],
  { verdict, category, reason, versions }: ReviewRequest,
  person: Person,
  { config: { name, pii }, store, now }: { config: Config; store: Store; now: number },
): Promise<[string, Review][]> {
  const known = [...BUILT_IN_CATEGORIES, ...pii.categories.map((own) => own.category)];
  if (category && !known.includes(category))
    throw new UsageError(
      `There is no category ${category}.${didYouMean(category, known) || ` There are: ${known.join(', ')}.`}`,
    );
  const least = verdict === 'dismiss' ? 'lead' : 'engineer';
  if (!hasRole(person, least)) throw new Forbidden(person, least);
  const isLead = hasRole(person, 'lead');
  const guarded = [...pii.maskedInLake, ...pii.absentInLake];

  const categoryFor = ({ id, category: present, isDismissed }: Reviewed): string => {
    const chosen = category ?? present;
    if (!chosen && isDismissed) throw new Refusal(`${id} has been dismissed. To overturn that, name its category.`);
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
