import { z } from 'zod';
import { excuse, revokeExcuse } from '../commands/cutover.ts';
import { ledgerView } from '../views/ledger.ts';
import * as answers from './answers.ts';
import { identifier, named, reason, version } from './inputs.ts';
import { route } from './route.ts';

const decision = z.object({
  tables: identifier,
  exact: z.boolean().optional().describe('`tables` is one id, and no glob'),
  reason,
  version,
});

export const ledgerRoutes = {
  getLedger: route({
    method: 'GET',
    url: '/migrations/:name/scope',
    role: 'viewer',
    schema: {
      summary: 'The ledger: all that has been in scope, each with its proof, its excuse or what it lacks',
      params: named,
      response: { 200: answers.ledger },
    },
    handler: ({ service, params }) =>
      service.read(params.name, async (context) => ledgerView(context, await context.gateStatus())),
  }),
  excuse: route({
    method: 'POST',
    url: '/migrations/:name/excuses',
    role: 'lead',
    schema: {
      summary: 'Free from proof the matching entries that lack it now',
      params: named,
      body: decision,
      response: {
        200: z.object({
          excused: z.array(z.object({ id: z.string(), lacked: z.string().optional(), saw: answers.trouble })),
        }),
      },
    },
    async handler({ service, params, person, body }) {
      const excused = await excuse(await service.context(params.name), person, body);
      return { excused: excused.map(({ id, why, trouble }) => ({ id, lacked: why, saw: trouble })) };
    },
  }),
  revokeExcuse: route({
    method: 'POST',
    url: '/migrations/:name/excuses/revoke',
    role: 'lead',
    schema: {
      summary: 'Ask for proof of the matching entries again',
      params: named,
      body: decision,
      response: { 200: z.object({ revoked: z.array(z.string()) }) },
    },
    handler: async ({ service, params, person, body }) => ({
      revoked: await revokeExcuse(await service.context(params.name), person, body),
    }),
  }),
};
