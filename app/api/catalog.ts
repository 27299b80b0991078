import { z } from 'zod';
import { type Reviewed, type ReviewRequest, reviewColumns } from '../reviewing.ts';
import { annotator, attributesPage, COLUMN_FILTERS, columnNamed, columnsPage, lineageView } from '../views/catalog.ts';
import { type Call, identifier, MIGRATION, paging, type Route, reason, route } from './route.ts';
import * as shapes from './shapes.ts';

const CATALOG = `${MIGRATION}/catalog`;
const columns = z.array(identifier).min(1).max(500);

const versions = z
  .record(identifier, z.number().int().min(0))
  .optional()
  .describe('Each column’s `reviewVersion` as it was read. If one is stale, the review is refused');

async function review(
  verdict: ReviewRequest['verdict'],
  { subject, input, person }: Call<Omit<ReviewRequest, 'verdict'> & { columns: string[] }>,
): Promise<z.infer<typeof shapes.reviewed>> {
  const own = await subject();
  const annotated = await annotator(own);
  const named: Reviewed[] = [];
  for (const id of input.columns) {
    const { pii, piiReview } = annotated(await columnNamed(own, id));
    named.push({ id, category: pii ?? undefined, isDismissed: piiReview === 'dismissed' });
  }
  const place = { config: own.file.loaded, store: own.store, now: own.now };
  const reviews = await reviewColumns(named, { ...input, verdict }, person, place).finally(own.position);
  return { ...shapes.DONE, reviews: Object.fromEntries(reviews) };
}

export const catalogRoutes: Route[] = [
  route({
    method: 'GET',
    path: CATALOG,
    summary: 'The columns of the latest cycle’s catalog, with masked profiles',
    role: 'viewer',
    input: z.object({ ...paging, only: z.enum(COLUMN_FILTERS).optional() }),
    output: shapes.page(shapes.column),
    handle: async ({ subject, input }) => columnsPage(await subject(), input),
  }),
  route({
    method: 'GET',
    path: `${CATALOG}/attributes`,
    summary: 'The attributes that several marts share',
    role: 'viewer',
    input: z.object(paging),
    output: shapes.page(shapes.attribute),
    handle: async ({ subject, input }) => attributesPage(await subject(), input),
  }),
  route({
    method: 'GET',
    path: `${CATALOG}/lineage`,
    summary: 'The lineage of a column, or of a table’s columns',
    role: 'viewer',
    input: z.object({ id: identifier }),
    output: shapes.lineage,
    handle: async ({ subject, input }) => lineageView(await subject(), input.id),
  }),
  route({
    method: 'POST',
    path: `${CATALOG}/needs`,
    summary: 'Mark columns as needed by oneself, or take the mark away',
    role: 'viewer',
    input: z.object({
      columns,
      needed: z.boolean().default(true),
      note: z
        .string()
        .max(2000)
        .regex(/^[^\0]*$/)
        .default(''),
    }),
    output: shapes.done,
    async handle({ subject, input, person }) {
      const own = await subject();
      for (const id of input.columns) await columnNamed(own, id);
      for (const id of input.columns)
        await own.store.annotations.markNeed(own.name, id, person.name, input.needed ? input.note : undefined);
      return shapes.DONE;
    },
  }),
  route({
    method: 'POST',
    path: `${CATALOG}/confirm`,
    summary: 'Confirm that columns are personal. Without `category`, as they were flagged',
    role: 'engineer',
    input: z.object({ columns, category: identifier.optional(), reason, versions }),
    output: shapes.reviewed,
    handle: (call) => review('confirm', call),
  }),
  route({
    method: 'POST',
    path: `${CATALOG}/dismiss`,
    summary: 'Say that columns are not personal, which unmasks them from the next cycle on',
    role: 'lead',
    input: z.object({ columns, reason, versions }),
    output: shapes.reviewed,
    handle: (call) => review('dismiss', call),
  }),
];
