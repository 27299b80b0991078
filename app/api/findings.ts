import { z } from 'zod';
import { readDay } from '../../config/governance.ts';
import { FINDING_STATES } from '../../cutover/findings.ts';
import { UsageError } from '../errors.ts';
import { requireOpen } from '../migration-context.ts';
import { findingsPage, findingView } from '../views/findings.ts';
import { waiverViews } from '../views/waivers.ts';
import { identifier, MIGRATION, paging, type Route, reason, route, version, words } from './route.ts';
import * as shapes from './shapes.ts';

const FINDING = `${MIGRATION}/findings/:id`;
const WAIVERS = `${MIGRATION}/waivers`;

export const findingRoutes: Route[] = [
  route({
    method: 'GET',
    path: `${MIGRATION}/findings`,
    summary: 'The findings, the most urgent first',
    role: 'viewer',
    input: z.object({
      ...paging,
      state: z.enum([...FINDING_STATES, 'unresolved']).optional(),
      severity: z.enum(['error', 'warning']).optional(),
      owner: identifier.optional(),
      table: identifier.optional(),
    }),
    output: shapes.page(shapes.trackedFinding),
    handle: async ({ subject, input }) => findingsPage(await subject(), input),
  }),
  route({
    method: 'GET',
    path: FINDING,
    summary: 'A finding with its comments and waivers',
    role: 'viewer',
    output: shapes.findingView,
    handle: async ({ subject, params }) => findingView(await subject(), params.id),
  }),
  route({
    method: 'POST',
    path: `${FINDING}/assign`,
    summary: 'Give a finding an owner, or none',
    role: 'engineer',
    input: z.object({ owner: words('owner', 200).nullable() }),
    output: shapes.findingView,
    async handle({ subject, params, input, person }) {
      const own = await subject();
      const owner = input.owner && (await own.store.users.named(input.owner)).name;
      await own.store.findings.assign(own.id, params.id, owner, person.name, own.now);
      return findingView(own, params.id);
    },
  }),
  route({
    method: 'POST',
    path: `${FINDING}/comments`,
    summary: 'Comment on a finding',
    role: 'engineer',
    input: z.object({ text: words('text', 5000) }),
    output: shapes.findingView,
    async handle({ subject, params, input, person }) {
      const own = await subject();
      await own.store.findings.comment(own.id, params.id, { person: person.name, text: input.text, at: own.now });
      return findingView(own, params.id);
    },
  }),
  route({
    method: 'GET',
    path: WAIVERS,
    summary: 'Every waiver',
    role: 'viewer',
    output: z.array(shapes.waiver),
    async handle({ subject }) {
      const own = await subject();
      return waiverViews(own, await own.store.waivers.list(own.id));
    },
  }),
  route({
    method: 'POST',
    path: WAIVERS,
    summary: 'Propose a waiver. Without a ceiling, it covers only the differences that were seen',
    role: 'engineer',
    input: z.object({
      finding: z.number().int().min(1).max(999_999_999),
      maxRows: z.number().int().min(1).optional(),
      maxAmount: z
        .string()
        .regex(/^\d{1,60}(\.\d{1,60})?$/, 'The amount must be a number such as 12.50.')
        .optional(),
      until: words('until').refine(readDay, '`until` must be a date such as 2026-03-31.'),
      owner: words('owner', 200).optional(),
      reason,
      version,
    }),
    output: shapes.waiver,
    async handle({ subject, input, person }) {
      const { id, store, now, today } = requireOpen(await subject());
      if (input.until < today) throw new UsageError(`${input.until} is in the past.`);
      const { name: owner } = await store.users.named(input.owner ?? person.name);
      return store.waivers.propose(id, { ...input, owner }, { person: person.name, reason: input.reason, at: now });
    },
  }),
  route({
    method: 'POST',
    path: `${WAIVERS}/:id/accept`,
    summary: 'Accept a waiver',
    role: 'lead',
    input: z.object({ version }),
    output: shapes.waiver,
    async handle({ subject, params, input, person }) {
      const own = requireOpen(await subject());
      const { id, store, now, today, position } = own;
      // Asking the gate announces it, if this has opened it.
      const waiver = await store.waivers.accept(id, params.id, person.name, now, { ...input, today }).finally(position);
      const [view = waiver] = await waiverViews(own, [waiver]);
      return view;
    },
  }),
  route({
    method: 'POST',
    path: `${WAIVERS}/:id/revoke`,
    summary: 'Decline or revoke a waiver',
    role: 'lead',
    input: z.object({ reason, version }),
    output: shapes.waiver,
    async handle({ subject, params, input, person }) {
      const { id, store, now } = requireOpen(await subject());
      return store.waivers.revoke(id, params.id, { ...input, person: person.name, at: now });
    },
  }),
];
