import { z } from 'zod';
import { requireOpen } from '../migration-context.ts';
import { ledgerView } from '../views/ledger.ts';
import { identifier, MIGRATION, type Route, reason, route, version } from './route.ts';
import * as shapes from './shapes.ts';

const decision = z.object({
  tables: identifier,
  exact: z.boolean().optional().describe('`tables` is one id, and no glob'),
  reason,
  version,
});

export const ledgerRoutes: Route[] = [
  route({
    method: 'GET',
    path: `${MIGRATION}/scope`,
    summary: 'The ledger: all that has been in scope, each with its proof, its excuse or what it lacks',
    role: 'viewer',
    output: shapes.ledger,
    async handle({ subject }) {
      const own = await subject();
      return ledgerView(own, await own.position());
    },
  }),
  route({
    method: 'POST',
    path: `${MIGRATION}/excuses`,
    summary: 'Free from proof the matching entries that lack it now',
    role: 'lead',
    input: decision,
    output: z.object({
      excused: z.array(z.object({ id: z.string(), lacked: z.string().optional(), saw: shapes.trouble })),
    }),
    async handle({ subject, person, input }) {
      const { id, store, terms, now, position } = requireOpen(await subject());
      const signature = { person: person.name, reason: input.reason, at: now };
      const excused = await store.decisions
        .excuse(id, input, signature, { terms, version: input.version })
        .finally(position);
      return { excused: excused.map((own) => ({ id: own.id, lacked: own.why, saw: own.trouble })) };
    },
  }),
  route({
    method: 'POST',
    path: `${MIGRATION}/excuses/revoke`,
    summary: 'Ask for proof of the matching entries again',
    role: 'lead',
    input: decision,
    output: z.object({ revoked: z.array(z.string()) }),
    async handle({ subject, person, input }) {
      const { id, store, terms, now } = requireOpen(await subject());
      const signature = { person: person.name, reason: input.reason, at: now };
      return {
        revoked: await store.decisions.revokeExcuse(id, input, signature, { terms, version: input.version }),
      };
    },
  }),
];
