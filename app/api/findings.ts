import { z } from 'zod';
import { readDay } from '../../config/governance.ts';
import { FINDING_STATES } from '../../cutover/findings.ts';
import { acceptWaiver, assignFindings, commentOnFinding, proposeWaiver, revokeWaiver } from '../commands/findings.ts';
import { findingsPage, findingView } from '../views/findings.ts';
import { allWaivers, waiverViews } from '../views/waivers.ts';
import * as answers from './answers.ts';
import { identifier, named, numbered, paging, reason, version, words } from './inputs.ts';
import { route } from './route.ts';

const filter = {
  search: paging.search,
  state: z.enum([...FINDING_STATES, 'unresolved']).optional(),
  severity: z.enum(['error', 'warning']).optional(),
  owner: identifier.optional(),
  table: identifier.optional(),
};
const findingNumber = z.number().int().min(1).max(999_999_999);
const assignment = {
  owner: words('owner', 200).nullable(),
  alone: z.boolean().optional().describe('Leave out what stands under a finding'),
};

export const findingRoutes = {
  listFindings: route({
    method: 'GET',
    url: '/migrations/:name/findings',
    role: 'viewer',
    schema: {
      summary: 'The findings, the most urgent first',
      params: named,
      querystring: z.object({
        ...paging,
        ...filter,
        grouped: z.stringbool().optional().describe('List each group once, by its lead'),
      }),
      response: { 200: answers.page(answers.listedFinding) },
    },
    handler: ({ service, params, query }) => service.read(params.name, (context) => findingsPage(context, query)),
  }),
  getFinding: route({
    method: 'GET',
    url: '/migrations/:name/findings/:id',
    role: 'viewer',
    schema: {
      summary: 'A finding with its comments and waivers',
      params: numbered,
      response: { 200: answers.findingView },
    },
    handler: ({ service, params }) => service.read(params.name, (context) => findingView(context, params.id)),
  }),
  assignFinding: route({
    method: 'POST',
    url: '/migrations/:name/findings/:id/assign',
    role: 'engineer',
    schema: {
      summary: 'Give a finding, and what stands under it, an owner or none',
      params: numbered,
      body: z.object(assignment),
      response: { 200: answers.findingView },
    },
    async handler({ service, params, person, body }) {
      const context = await service.context(params.name);
      await assignFindings(context, person, { ...body, findings: [params.id] });
      return findingView(context, params.id);
    },
  }),
  assignFindings: route({
    method: 'POST',
    url: '/migrations/:name/findings/assign',
    role: 'engineer',
    schema: {
      summary: 'Give many findings an owner, or none',
      params: named,
      body: z.object({
        ...assignment,
        findings: z.array(findingNumber).min(1).max(10_000).optional().describe('Each with what stands under it'),
        // A misspelt key would choose every finding.
        filter: z
          .strictObject(filter)
          .optional()
          .describe('By itself, all that match and, without `state`, stand. With `findings`, it limits their groups'),
      }),
      response: { 200: answers.assigned },
    },
    handler: async ({ service, params, person, body }) =>
      assignFindings(await service.context(params.name), person, body),
  }),
  commentOnFinding: route({
    method: 'POST',
    url: '/migrations/:name/findings/:id/comments',
    role: 'engineer',
    schema: {
      summary: 'Comment on a finding',
      params: numbered,
      body: z.object({ text: words('text', 5000) }),
      response: { 200: answers.findingView },
    },
    async handler({ service, params, person, body }) {
      const context = await service.context(params.name);
      await commentOnFinding(context, person, params.id, body.text);
      return findingView(context, params.id);
    },
  }),
  listWaivers: route({
    method: 'GET',
    url: '/migrations/:name/waivers',
    role: 'viewer',
    schema: {
      summary: 'Every waiver',
      params: named,
      response: { 200: z.array(answers.waiver) },
    },
    handler: ({ service, params }) => service.read(params.name, allWaivers),
  }),
  proposeWaiver: route({
    method: 'POST',
    url: '/migrations/:name/waivers',
    role: 'engineer',
    schema: {
      summary: 'Propose a waiver. Without a ceiling, it covers only the differences that were seen',
      params: named,
      body: z.object({
        finding: findingNumber,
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
      response: { 200: answers.waiver },
    },
    handler: async ({ service, params, person, body }) =>
      proposeWaiver(await service.context(params.name), person, body),
  }),
  acceptWaiver: route({
    method: 'POST',
    url: '/migrations/:name/waivers/:id/accept',
    role: 'lead',
    schema: {
      summary: 'Accept a waiver',
      params: numbered,
      body: z.object({ version }),
      response: { 200: answers.waiver },
    },
    async handler({ service, params, person, body }) {
      const context = await service.context(params.name);
      const waiver = await acceptWaiver(context, person, params.id, body);
      const [view = waiver] = await waiverViews(context, [waiver]);
      return view;
    },
  }),
  revokeWaiver: route({
    method: 'POST',
    url: '/migrations/:name/waivers/:id/revoke',
    role: 'lead',
    schema: {
      summary: 'Decline or revoke a waiver',
      params: numbered,
      body: z.object({ reason, version }),
      response: { 200: answers.waiver },
    },
    handler: async ({ service, params, person, body }) =>
      revokeWaiver(await service.context(params.name), person, params.id, body),
  }),
};
