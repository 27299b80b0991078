import { createReadStream, statSync } from 'node:fs';
import { z } from 'zod';
import { readFindingRows } from '../commands/repair.ts';
import { NotFound } from '../errors.ts';
import { keepRows, keptRows } from '../kept-rows.ts';
import { planSql, planSummary } from '../reports/reload-plan.ts';
import * as answers from './answers.ts';
import { named, numbered } from './inputs.ts';
import { keepingAlive } from './long-requests.ts';
import { route } from './route.ts';

const MEDIA_TYPES = {
  csv: 'text/csv; charset=utf-8',
  jsonl: 'application/jsonl',
  parquet: 'application/vnd.apache.parquet',
  sql: 'application/sql',
} as const;

const sides = <Own extends z.ZodType>(own: Own): z.ZodObject<{ source: Own; target: Own }> =>
  z.object({ source: own, target: own });

const handover = z.object({
  reading: z.string().describe('Names the rows for their download'),
  keptMinutes: z.number(),
  finding: z.number(),
  table: z.string(),
  message: z.string(),
  readAt: z.number(),
  asOf: z.string().optional(),
  rows: z.number(),
  notes: z.array(z.string()),
  toReload: z.string().optional(),
  plan: z
    .object({
      by: z.enum(['partitions', 'ranges', 'keys', 'table']),
      sides: sides(z.object({ from: z.string(), dialect: z.string() })),
      steps: z.array(z.object({ partition: z.string().optional(), where: sides(z.string()), rows: sides(z.number()) })),
      notes: z.array(z.string()),
    })
    .optional(),
});

export const repairRoutes = {
  readFindingRows: route({
    method: 'POST',
    url: '/migrations/:name/findings/:id/differences',
    role: 'engineer',
    isSecret: true,
    schema: {
      summary: 'Read all of a finding’s rows afresh, masked, and plan their reload; it is audited',
      params: numbered,
      response: { 200: handover },
    },
    handler: ({ service, params, person }, reply) =>
      keepingAlive(reply, async (signal) => {
        const context = await service.context(params.name);
        const read = await keepRows(service.resources.connections.scratch, person, (folder) =>
          readFindingRows(context, params.id, person, { folder, signal }),
        );
        return { ...read, toReload: read.plan && planSummary(read.plan) };
      }),
  }),
  downloadFindingRows: route({
    method: 'GET',
    url: '/migrations/:name/differences/:reading',
    // It serves only the person who read the rows.
    role: 'viewer',
    schema: {
      summary: 'The rows that you have just read, or with `format=sql` their reload plan',
      params: named.extend({ reading: z.string() }),
      querystring: z.object({ format: z.enum(['csv', 'jsonl', 'parquet', 'sql']).default('csv') }),
      response: {
        200: { content: Object.assign({}, ...Object.values(MEDIA_TYPES).map((type) => answers.file(type).content)) },
      },
    },
    async handler({ params, person, query: { format } }, reply) {
      const kept = keptRows(params.reading, params.name, person);
      const own = kept.reading.handover;
      const attach = (ending: string): void => {
        const fileName = `${params.name}-finding-${own.finding}.${ending}`.replace(/[^\w.-]/g, '_');
        reply.type(MEDIA_TYPES[format]).header('content-disposition', `attachment; filename="${fileName}"`);
      };
      if (format === 'sql') {
        if (!own.plan) throw new NotFound(`Finding ${own.finding} has no reload plan.`);
        attach('reload.sql');
        return Buffer.from(planSql(own, own.plan));
      }
      const file = await kept.fileIn(format);
      attach(format);
      reply.header('content-length', statSync(file).size);
      return createReadStream(file);
    },
  }),
};
