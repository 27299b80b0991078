import { z } from 'zod';
import { didYouMean } from '../../catalog/names.ts';
import { BUILT_IN_CATEGORIES } from '../../catalog/pii/by-name.ts';
import type { Review } from '../../catalog/pii/evidence.ts';
import { UsageError } from '../errors.ts';
import { attributesPage, COLUMN_FILTERS, columnNamed, columnsPage, lineageView } from '../views/catalog.ts';
import { identifier, MIGRATION, paging, type Route, reason, route } from './route.ts';
import * as shapes from './shapes.ts';

const CATALOG = `${MIGRATION}/catalog`;
const columns = z.array(identifier).min(1).max(500);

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
    input: z.object({ columns, category: identifier.optional(), reason }),
    output: shapes.done,
    async handle({ subject, input, person }) {
      const own = await subject();
      const known = [...BUILT_IN_CATEGORIES, ...own.file.loaded.pii.categories.map(({ category }) => category)];
      if (input.category && !known.includes(input.category))
        throw new UsageError(
          `There is no category ${input.category}.${didYouMean(input.category, known) || ` There are: ${known.join(', ')}.`}`,
        );
      const reviews: [string, Review][] = [];
      for (const id of input.columns) {
        const { pii } = await columnNamed(own, id);
        const category = input.category ?? pii;
        if (!category) throw new UsageError(`${id} is not flagged, so it needs a category.`);
        reviews.push([id, { category, person: person.name, reason: input.reason }]);
      }
      await own.store.annotations.review(own.name, reviews, own.now).finally(own.position);
      return shapes.DONE;
    },
  }),
  route({
    method: 'POST',
    path: `${CATALOG}/dismiss`,
    summary: 'Say that columns are not personal, which unmasks them from the next cycle on',
    role: 'lead',
    input: z.object({ columns, reason }),
    output: shapes.done,
    async handle({ subject, input, person }) {
      const own = await subject();
      for (const id of input.columns) await columnNamed(own, id);
      const review = { category: null, person: person.name, reason: input.reason };
      await own.store.annotations
        .review(
          own.name,
          input.columns.map((id) => [id, review]),
          own.now,
        )
        .finally(own.position);
      return shapes.DONE;
    },
  }),
];
