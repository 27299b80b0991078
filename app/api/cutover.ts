import { zipSync } from 'fflate';
import { z } from 'zod';
import { ConfigError } from '../../config/text.ts';
import { Refusal } from '../errors.ts';
import { sealedEvidence } from '../evidence/seal.ts';
import { requireOpen } from '../migration-context.ts';
import { tableGlob } from '../service.ts';
import { cutoverView } from '../views/cutover.ts';
import { Download, identifier, MIGRATION, type Route, reason, route, version } from './route.ts';
import * as shapes from './shapes.ts';

export const auditPaging = z.object({
  before: z.coerce.number().int().min(1).max(999_999_999).optional(),
  limit: z.coerce.number().int().min(1).max(1000).default(50),
});

export const cutoverRoutes: Route[] = [
  route({
    method: 'GET',
    path: `${MIGRATION}/cutover`,
    summary: 'All that an approver signs for',
    role: 'viewer',
    output: shapes.cutover,
    handle: ({ service, params }) => cutoverView(service, params.name),
  }),
  route({
    method: 'POST',
    path: `${MIGRATION}/approve`,
    summary: 'Approve the cutover, or a wave’s. With `digest`, only if the evidence is still that one',
    role: 'lead',
    input: z.object({
      reason,
      wave: identifier.optional(),
      digest: identifier.optional(),
      rejection: z.number().int().min(0).optional(),
    }),
    output: shapes.status,
    handle: ({ service, params, person, input }) => service.approve(params.name, person, input),
  }),
  route({
    method: 'POST',
    path: `${MIGRATION}/reject`,
    summary: 'Reject the cutover for now, which voids incomplete approvals',
    role: 'lead',
    input: z.object({ reason, wave: identifier.optional(), digest: identifier.optional() }),
    output: shapes.status,
    async handle({ service, subject, person, input }) {
      const { id, name, store, terms, now } = requireOpen(await subject());
      await store.decisions.reject(id, terms, { ...input, person: person.name, at: now });
      return service.status(name);
    },
  }),
  route({
    method: 'POST',
    path: `${MIGRATION}/accept`,
    summary: 'Let `consistent` count as clean for these tables',
    role: 'lead',
    input: z.object({ reason, tables: identifier.default('*'), version }),
    output: z.object({ name: z.string(), accepted: z.array(z.string()) }),
    async handle({ subject, person, input }) {
      const { id, name, store, terms, now } = requireOpen(await subject());
      const signature = { person: person.name, reason: input.reason, at: now };
      const accepted = await store.decisions.accept(id, input.tables, signature, { terms, version: input.version });
      if (accepted.length === 0)
        throw new Refusal(`No table that matches ${input.tables} was \`consistent\` in the latest cycle.`);
      return { name, accepted };
    },
  }),
  route({
    method: 'POST',
    path: `${MIGRATION}/incidents`,
    summary: 'Accept a repaired mishap of one night, which keeps the streak',
    role: 'lead',
    input: z.object({ reason, tables: identifier, version }),
    output: z.object({ incidents: z.array(z.object({ table: z.string(), cycles: z.array(z.number()) })) }),
    async handle({ subject, person, input }) {
      const { id, store, terms, now, position } = requireOpen(await subject());
      const glob = tableGlob(input.tables, [...(await position()).tables.keys()]);
      return {
        incidents: await store.decisions
          .acceptIncident(
            id,
            glob,
            { person: person.name, reason: input.reason, at: now },
            { terms, version: input.version },
          )
          .finally(position),
      };
    },
  }),
  route({
    method: 'GET',
    path: `${MIGRATION}/changes`,
    summary: 'The config’s versions with their differences, the newest first',
    role: 'viewer',
    output: z.array(shapes.configVersion),
    async handle({ subject }) {
      const { id, store, position } = await subject();
      await position();
      return store.configVersions.list(id);
    },
  }),
  route({
    method: 'POST',
    path: `${MIGRATION}/changes/:id/accept`,
    summary: 'Accept a version of the config that loosens the checks',
    role: 'lead',
    input: z.object({ reason }),
    output: shapes.configVersion,
    async handle({ subject, params, person, input }) {
      const { id, store, terms, now, position } = requireOpen(await subject());
      if (!terms.outline) throw new ConfigError(terms.problem);
      return store.configVersions
        .accept(id, params.id, terms.outline, { ...input, person: person.name, at: now })
        .finally(position);
    },
  }),
  route({
    method: 'GET',
    path: `${MIGRATION}/audit`,
    summary: 'The audit log, the newest entry first',
    role: 'viewer',
    input: auditPaging,
    output: z.array(shapes.auditEntry),
    handle: ({ subject, input }) => subject().then(({ name, store }) => store.audit.entries(name, input)),
  }),
  route({
    method: 'GET',
    path: `${MIGRATION}/evidence`,
    summary: 'The signed evidence, as a ZIP file',
    role: 'viewer',
    output: 'application/zip',
    async handle({ subject, home }) {
      const own = await subject();
      return new Download(zipSync(await sealedEvidence(own, home)), `${own.name}-evidence-${own.today}.zip`);
    },
  }),
];
