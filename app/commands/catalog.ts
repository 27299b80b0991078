import type { Review } from '../../catalog/pii/signs.ts';
import type { Person } from '../../cutover/people.ts';
import type { MigrationContext } from '../migration-context.ts';
import type { PiiColumn } from '../review-lists.ts';
import { type ReviewRequest, reviewColumns } from '../reviewing.ts';
import { annotator, columnNamed } from '../views/catalog.ts';

export async function markNeeds(
  context: MigrationContext,
  person: Person,
  { columns, needed, note }: { columns: string[]; needed: boolean; note: string },
): Promise<void> {
  for (const id of columns) await columnNamed(context, id);
  for (const id of columns)
    await context.store.annotations.markNeed(context.name, id, person.name, needed ? note : undefined);
}

export async function reviewCatalogColumns(
  context: MigrationContext,
  person: Person,
  request: ReviewRequest & { columns: string[] },
): Promise<Record<string, Review>> {
  const { file, store, now } = context;
  const annotated = await annotator(context);
  const columns: PiiColumn[] = [];
  for (const id of request.columns) columns.push(annotated(await columnNamed(context, id)));
  const reviews = await reviewColumns(columns, request, person, { config: file.loaded, store, now });
  await context.recordGate();
  return Object.fromEntries(reviews);
}
