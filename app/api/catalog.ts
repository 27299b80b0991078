import { z } from 'zod';
import { markNeeds, reviewCatalogColumns } from '../commands/catalog.ts';
import { attributesPage, COLUMN_FILTERS, columnsPage, reportsPage } from '../views/catalog.ts';
import { lineageView } from '../views/lineage.ts';
import * as answers from './answers.ts';
import { identifier, named, paging, reason } from './inputs.ts';
import { route } from './route.ts';

const columns = z.array(identifier).min(1).max(500);

const versions = z
  .record(identifier, z.number().int().min(0))
  .optional()
  .describe('Each column’s `reviewVersion` as it was read. If one is stale, the review is refused');

export const catalogRoutes = {
  listColumns: route({
    method: 'GET',
    url: '/migrations/:name/catalog',
    role: 'viewer',
    schema: {
      summary: 'The columns of the latest cycle’s catalog, with masked profiles',
      params: named,
      querystring: z.object({ ...paging, only: z.enum(COLUMN_FILTERS).optional() }),
      response: { 200: answers.columns },
    },
    handler: ({ service, params, query }) => service.read(params.name, (context) => columnsPage(context, query)),
  }),
  listAttributes: route({
    method: 'GET',
    url: '/migrations/:name/catalog/attributes',
    role: 'viewer',
    schema: {
      summary: 'The attributes that several marts share',
      params: named,
      querystring: z.object(paging),
      response: { 200: answers.page(answers.attribute) },
    },
    handler: ({ service, params, query }) => service.read(params.name, (context) => attributesPage(context, query)),
  }),
  getLineage: route({
    method: 'GET',
    url: '/migrations/:name/catalog/lineage',
    role: 'viewer',
    schema: {
      summary: 'The lineage of a column, of a table’s columns, or of `report:NAME`',
      params: named,
      querystring: z.object({ id: identifier }),
      response: { 200: answers.lineage },
    },
    handler: ({ service, params, query }) => service.read(params.name, (context) => lineageView(context, query.id)),
  }),
  listReports: route({
    method: 'GET',
    url: '/migrations/:name/catalog/reports',
    role: 'viewer',
    schema: {
      summary: 'The config’s reports, with the tables, views and queries that each reads',
      params: named,
      querystring: z.object(paging),
      response: { 200: answers.page(z.object({ name: z.string(), reads: z.array(z.string()) })) },
    },
    handler: ({ service, params, query }) => service.read(params.name, (context) => reportsPage(context, query)),
  }),
  markNeeds: route({
    method: 'POST',
    url: '/migrations/:name/catalog/needs',
    role: 'viewer',
    schema: {
      summary: 'Mark columns as needed by oneself, or take the mark away',
      params: named,
      body: z.object({
        columns,
        needed: z.boolean().default(true),
        note: z
          .string()
          .max(2000)
          .regex(/^[^\0]*$/)
          .default(''),
      }),
      response: { 200: answers.done },
    },
    async handler({ service, params, person, body }) {
      await markNeeds(await service.context(params.name), person, body);
      return answers.DONE;
    },
  }),
  confirmColumns: route({
    method: 'POST',
    url: '/migrations/:name/catalog/confirm',
    role: 'engineer',
    schema: {
      summary: 'Confirm that columns are personal. Without `category`, as they were flagged',
      params: named,
      body: z.object({
        columns,
        category: identifier.optional().describe('One of the catalog’s `categories`'),
        reason,
        versions,
      }),
      response: { 200: answers.reviewed },
    },
    async handler({ service, params, person, body }) {
      const context = await service.context(params.name);
      return { ...answers.DONE, reviews: await reviewCatalogColumns(context, person, { ...body, verdict: 'confirm' }) };
    },
  }),
  dismissColumns: route({
    method: 'POST',
    url: '/migrations/:name/catalog/dismiss',
    role: 'lead',
    schema: {
      summary: 'Say that columns are not personal, which unmasks them from the next cycle on',
      params: named,
      body: z.object({ columns, reason, versions }),
      response: { 200: answers.reviewed },
    },
    async handler({ service, params, person, body }) {
      const context = await service.context(params.name);
      return { ...answers.DONE, reviews: await reviewCatalogColumns(context, person, { ...body, verdict: 'dismiss' }) };
    },
  }),
};
