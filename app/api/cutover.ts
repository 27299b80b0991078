import { zipSync } from 'fflate';
import { z } from 'zod';
import { acceptConfig, acceptDepth, acceptIncident, reject } from '../commands/cutover.ts';
import { sealedEvidence } from '../evidence/seal.ts';
import { configVersionsView, cutoverView } from '../views/cutover.ts';
import * as answers from './answers.ts';
import { auditPaging, identifier, named, numbered, reason, version } from './inputs.ts';
import { route } from './route.ts';

export const cutoverRoutes = {
  getCutover: route({
    method: 'GET',
    url: '/migrations/:name/cutover',
    role: 'viewer',
    schema: {
      summary: 'All that an approver signs for',
      params: named,
      response: { 200: answers.cutover },
    },
    handler: ({ service, params }) => cutoverView(service, params.name),
  }),
  approve: route({
    method: 'POST',
    url: '/migrations/:name/approve',
    role: 'lead',
    schema: {
      summary: 'Approve the cutover, or a wave’s. With `digest`, only if the evidence is still that one',
      params: named,
      body: z.object({
        reason,
        wave: identifier.optional(),
        digest: identifier.optional(),
        rejection: z.number().int().min(0).optional(),
      }),
      response: { 200: answers.status },
    },
    handler: ({ service, params, person, body }) => service.approve(params.name, person, body),
  }),
  reject: route({
    method: 'POST',
    url: '/migrations/:name/reject',
    role: 'lead',
    schema: {
      summary: 'Reject the cutover for now, which voids incomplete approvals',
      params: named,
      body: z.object({ reason, wave: identifier.optional(), digest: identifier.optional() }),
      response: { 200: answers.status },
    },
    async handler({ service, params, person, body }) {
      await reject(await service.context(params.name), person, body);
      return service.status(params.name);
    },
  }),
  acceptDepth: route({
    method: 'POST',
    url: '/migrations/:name/accept',
    role: 'lead',
    schema: {
      summary: 'Let `consistent` count as clean for these tables',
      params: named,
      body: z.object({ reason, tables: identifier.default('*'), version }),
      response: { 200: z.object({ name: z.string(), accepted: z.array(z.string()) }) },
    },
    handler: async ({ service, params, person, body }) => ({
      name: params.name,
      accepted: await acceptDepth(await service.context(params.name), person, body),
    }),
  }),
  acceptIncident: route({
    method: 'POST',
    url: '/migrations/:name/incidents',
    role: 'lead',
    schema: {
      summary: 'Accept a repaired mishap of one night, which keeps the streak',
      params: named,
      body: z.object({ reason, tables: identifier, version }),
      response: { 200: z.object({ incidents: z.array(z.object({ table: z.string(), cycles: z.array(z.number()) })) }) },
    },
    handler: async ({ service, params, person, body }) => ({
      incidents: await acceptIncident(await service.context(params.name), person, body),
    }),
  }),
  listConfigVersions: route({
    method: 'GET',
    url: '/migrations/:name/changes',
    role: 'viewer',
    schema: {
      summary: 'The config’s versions with their differences, the newest first',
      params: named,
      response: { 200: z.array(answers.configVersion) },
    },
    handler: ({ service, params }) => service.read(params.name, configVersionsView),
  }),
  acceptConfig: route({
    method: 'POST',
    url: '/migrations/:name/changes/:id/accept',
    role: 'lead',
    schema: {
      summary: 'Accept a version of the config that loosens the checks',
      params: numbered,
      body: z.object({ reason }),
      response: { 200: answers.configVersion },
    },
    handler: async ({ service, params, person, body }) =>
      acceptConfig(await service.context(params.name), person, params.id, body.reason),
  }),
  getAuditLog: route({
    method: 'GET',
    url: '/migrations/:name/audit',
    role: 'viewer',
    schema: {
      summary: 'The audit log, the newest entry first',
      params: named,
      querystring: auditPaging,
      response: { 200: z.array(answers.auditEntry) },
    },
    handler: ({ service, params, query }) =>
      service.read(params.name, ({ name, store }) => store.audit.entries(name, query)),
  }),
  getEvidence: route({
    method: 'GET',
    url: '/migrations/:name/evidence',
    role: 'viewer',
    schema: {
      summary: 'The signed evidence, as a ZIP file',
      params: named,
      response: { 200: answers.file('application/zip') },
    },
    async handler({ service, params, home }, reply) {
      const { files, today } = await service.read(params.name, async (context) => ({
        files: await sealedEvidence(context, home),
        today: context.today,
      }));
      const fileName = `${params.name}-evidence-${today}.zip`.replace(/[^\w.-]/g, '_');
      reply.type('application/zip').header('content-disposition', `attachment; filename="${fileName}"`);
      return Buffer.from(zipSync(files));
    },
  }),
};
