import { z } from 'zod';
import { isDay } from '../../catalog/as-of.ts';
import { listMigrations, preview } from '../views/migrations.ts';
import { overview } from '../views/overview.ts';
import { reveal, tableRows, tableView } from '../views/tables.ts';
import * as answers from './answers.ts';
import { identifier, named, numbered, paging, reason } from './inputs.ts';
import { route } from './route.ts';

export const migrationRoutes = {
  listMigrations: route({
    method: 'GET',
    url: '/migrations',
    role: 'viewer',
    schema: {
      summary: 'The migrations that the server was given',
      response: { 200: z.array(answers.migration) },
    },
    handler: ({ service }) => listMigrations(service),
  }),
  getStatus: route({
    method: 'GET',
    url: '/migrations/:name',
    role: 'viewer',
    schema: {
      summary: 'Phase, streaks and gate',
      params: named,
      response: { 200: answers.status },
    },
    handler: ({ service, params }) => service.status(params.name),
  }),
  preview: route({
    method: 'POST',
    url: '/migrations/:name/preview',
    role: 'engineer',
    schema: {
      summary: 'Test the connections and pair the tables',
      params: named,
      response: { 200: answers.preview },
    },
    handler: ({ service, params }) => preview(service, params.name),
  }),
  start: route({
    method: 'POST',
    url: '/migrations/:name/start',
    role: 'engineer',
    schema: {
      summary: 'Start the migration',
      params: named,
      response: { 200: answers.status },
    },
    handler: ({ service, params, person }) => service.start(params.name, person),
  }),
  run: route({
    method: 'POST',
    url: '/migrations/:name/run',
    role: 'engineer',
    schema: {
      summary: 'Queue a cycle',
      params: named,
      body: z.object({
        full: z.boolean().default(false),
        only: z.array(identifier).min(1).max(200).optional(),
        asOf: z.string().refine(isDay, 'must be a date such as 2024-01-31').optional(),
      }),
      response: { 200: z.object({ name: z.string(), cycle: z.number() }) },
    },
    handler: ({ service, params, body }) => service.run(params.name, body),
  }),
  pause: route({
    method: 'POST',
    url: '/migrations/:name/pause',
    role: 'engineer',
    schema: {
      summary: 'Start no more cycles',
      params: named,
      response: { 200: answers.status },
    },
    handler: ({ service, params, person }) => service.pause(params.name, person),
  }),
  resume: route({
    method: 'POST',
    url: '/migrations/:name/resume',
    role: 'engineer',
    schema: {
      summary: 'Carry on after a pause',
      params: named,
      response: { 200: answers.status },
    },
    handler: ({ service, params, person }) => service.resume(params.name, person),
  }),
  abort: route({
    method: 'POST',
    url: '/migrations/:name/abort',
    // Starting afresh forgets which config was agreed, so it takes a lead.
    role: 'lead',
    schema: {
      summary: 'End the migration without a cutover, or end the watch after one',
      params: named,
      response: { 200: answers.status },
    },
    handler: ({ service, params, person }) => service.abort(params.name, person),
  }),
  getCycle: route({
    method: 'GET',
    url: '/migrations/:name/cycles/:id',
    role: 'viewer',
    schema: {
      summary: 'A cycle’s progress, and its result once recorded',
      params: numbered,
      response: { 200: answers.cycle },
    },
    handler: ({ service, params }) => service.cycle(params.name, params.id),
  }),
  getOverview: route({
    method: 'GET',
    url: '/migrations/:name/overview',
    role: 'viewer',
    schema: {
      summary: 'The gate’s checklist, news, history, coverage and readiness',
      params: named,
      response: { 200: answers.overview },
    },
    handler: ({ service, params }) => overview(service, params.name),
  }),
  listTables: route({
    method: 'GET',
    url: '/migrations/:name/tables',
    role: 'viewer',
    schema: {
      summary: 'The tables with their verdict in each cycle, the worst first',
      params: named,
      querystring: z.object({
        ...paging,
        state: z.enum(['equal', 'consistent', 'waived', 'different', 'unverified']).optional(),
      }),
      response: { 200: answers.page(answers.tableRow) },
    },
    handler: ({ service, params, query }) => service.read(params.name, (context) => tableRows(context, query)),
  }),
  getTable: route({
    method: 'GET',
    url: '/migrations/:name/table',
    role: 'viewer',
    schema: {
      summary: 'One table’s result, columns and history',
      params: named,
      querystring: z.object({ id: identifier, cycle: z.coerce.number().int().min(1).max(999_999_999).optional() }),
      response: { 200: answers.tableView },
    },
    handler: ({ service, params, query }) =>
      service.read(params.name, (context) => tableView(context, query.id, query.cycle)),
  }),
  reveal: route({
    method: 'POST',
    url: '/migrations/:name/reveal',
    role: 'lead',
    isSecret: true,
    schema: {
      summary: 'Read a table’s differing rows live and unmasked; it is audited',
      params: named,
      body: z.object({ table: identifier, reason }),
      response: { 200: z.object({ examples: z.array(answers.difference) }) },
    },
    async handler({ service, params, person, body }, reply) {
      const hangUp = new AbortController();
      reply.raw.once('close', () => hangUp.abort(new Error('The caller has gone.')));
      const context = await service.context(params.name);
      return { examples: await reveal(context, body.table, person, body.reason, hangUp.signal) };
    },
  }),
};
