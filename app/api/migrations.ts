import { z } from 'zod';
import { listMigrations, preview } from '../views/migrations.ts';
import { overview } from '../views/overview.ts';
import { reveal, tableRows, tableView } from '../views/tables.ts';
import { identifier, MIGRATION, paging, type Route, reason, route } from './route.ts';
import * as shapes from './shapes.ts';

const CHANGES = [
  ['pause', 'engineer', 'Start no more cycles'],
  ['resume', 'engineer', 'Carry on after a pause'],
  // Starting afresh forgets which config was agreed, so it takes a lead.
  ['abort', 'lead', 'End the migration without a cutover, or end the watch after one'],
] as const;

export const migrationRoutes: Route[] = [
  route({
    method: 'GET',
    path: '/migrations',
    summary: 'The migrations that the server was given',
    role: 'viewer',
    output: z.array(shapes.migration),
    handle: ({ service }) => listMigrations(service),
  }),
  route({
    method: 'GET',
    path: MIGRATION,
    summary: 'Phase, streaks and gate',
    role: 'viewer',
    output: shapes.status,
    handle: ({ service, params }) => service.status(params.name),
  }),
  route({
    method: 'POST',
    path: `${MIGRATION}/preview`,
    summary: 'Test the connections and pair the tables',
    role: 'engineer',
    output: shapes.preview,
    handle: ({ service, params }) => preview(service, params.name),
  }),
  route({
    method: 'POST',
    path: `${MIGRATION}/start`,
    summary: 'Start the migration',
    role: 'engineer',
    output: shapes.status,
    handle: ({ service, params, person }) => service.start(params.name, person),
  }),
  route({
    method: 'POST',
    path: `${MIGRATION}/run`,
    summary: 'Queue a cycle',
    role: 'engineer',
    input: z.object({ full: z.boolean().default(false), only: z.array(identifier).min(1).max(200).optional() }),
    output: z.object({ name: z.string(), cycle: z.number() }),
    handle: ({ service, params, input }) => service.run(params.name, input),
  }),
  ...CHANGES.map(([change, role, summary]) =>
    route({
      method: 'POST',
      path: `${MIGRATION}/${change}`,
      summary,
      role,
      output: shapes.status,
      handle: ({ service, params, person }) => service.change(params.name, change, person),
    }),
  ),
  route({
    method: 'GET',
    path: `${MIGRATION}/cycles/:id`,
    summary: 'A cycle’s progress, and its result once recorded',
    role: 'viewer',
    output: shapes.cycle,
    handle: ({ service, params }) => service.cycle(params.name, params.id),
  }),
  route({
    method: 'GET',
    path: `${MIGRATION}/overview`,
    summary: 'The gate’s checklist, news, history, coverage and readiness',
    role: 'viewer',
    output: shapes.overview,
    handle: ({ service, params }) => overview(service, params.name),
  }),
  route({
    method: 'GET',
    path: `${MIGRATION}/tables`,
    summary: 'The tables with their verdict in each cycle, the worst first',
    role: 'viewer',
    input: z.object({
      ...paging,
      state: z.enum(['equal', 'consistent', 'waived', 'different', 'unverified']).optional(),
    }),
    output: shapes.page(shapes.tableRow),
    handle: async ({ subject, input }) => tableRows(await subject(), input),
  }),
  route({
    method: 'GET',
    path: `${MIGRATION}/table`,
    summary: 'One table’s result, columns and history',
    role: 'viewer',
    input: z.object({ id: identifier, cycle: z.coerce.number().int().min(1).max(999_999_999).optional() }),
    output: shapes.tableView,
    handle: async ({ subject, input }) => tableView(await subject(), input.id, input.cycle),
  }),
  route({
    method: 'POST',
    path: `${MIGRATION}/reveal`,
    summary: 'Read a table’s differing rows live and unmasked; it is audited',
    role: 'lead',
    input: z.object({ table: identifier, reason }),
    isSecret: true,
    output: z.object({ examples: z.array(shapes.difference) }),
    handle: async ({ subject, input, person, signal }) => ({
      examples: await reveal(await subject(), input.table, person, input.reason, signal),
    }),
  }),
];
