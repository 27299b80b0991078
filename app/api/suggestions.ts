import { z } from 'zod';
import { identifier, named } from './inputs.ts';
import { route } from './route.ts';

const suggestion = z.object({
  number: z.number(),
  id: z.string(),
  kind: z.enum(['spelling', 'meaning', 'question']),
  subject: z.string(),
  title: z.string(),
  evidence: z.array(z.string()),
  config: z.string(),
  tables: z.array(z.string()),
  needs: z.array(z.number()),
  clears: z.array(z.number()),
  restartsStreaks: z.array(z.string()),
  needsConsent: z.boolean(),
  applied: z.boolean(),
});

const search = z.object({
  state: z.enum(['none', 'running', 'failed', 'outdated', 'done']),
  progress: z.object({ step: z.string(), done: z.number(), total: z.number() }).optional(),
  error: z.string().optional(),
  suggestions: z.array(suggestion),
  verdicts: z.partialRecord(z.string(), z.number()).optional(),
  unverified: z.array(z.object({ table: z.string(), message: z.string() })).optional(),
});

const line = z.object({ change: z.enum(['added', 'removed']), line: z.number(), text: z.string() });

const scope = z.object({ table: identifier.optional() });
const chosen = z.object({
  ids: z.array(z.string().regex(/^[\da-f]{16}$/, 'That is no id of a suggestion.')).min(1),
  table: identifier.optional().describe('That of the search which listed them'),
});

export const suggestionRoutes = {
  searchSuggestions: route({
    method: 'POST',
    url: '/migrations/:name/suggestions/search',
    role: 'engineer',
    schema: {
      summary: 'Begin to look for suggestions, for one table or for all',
      params: named,
      body: scope,
      response: { 200: search },
    },
    handler: async ({ service, params, body }) =>
      service.searches.start(service.configs.named(params.name), body.table),
  }),
  listSuggestions: route({
    method: 'GET',
    url: '/migrations/:name/suggestions',
    role: 'engineer',
    schema: {
      summary: 'The progress of the latest search, and then its suggestions',
      params: named,
      querystring: scope,
      response: { 200: search },
    },
    handler: async ({ service, params, query }) =>
      service.searches.state(service.configs.named(params.name), query.table),
  }),
  diffSuggestions: route({
    method: 'POST',
    url: '/migrations/:name/suggestions/diff',
    role: 'engineer',
    schema: {
      summary: 'The lines of the config that these suggestions, and those on which they rest, would change',
      params: named,
      body: chosen,
      response: {
        200: z.object({
          suggestions: z.array(suggestion),
          files: z.array(z.object({ file: z.string(), lines: z.array(line) })),
        }),
      },
    },
    handler: async ({ service, params, body }) => service.searches.diff(service.configs.named(params.name), body),
  }),
  applySuggestions: route({
    method: 'POST',
    url: '/migrations/:name/suggestions/apply',
    role: 'engineer',
    schema: {
      summary: 'Write these suggestions to the config. What loosens it then needs a lead, as any edit does',
      params: named,
      body: chosen,
      response: { 200: z.object({ suggestions: z.array(suggestion) }) },
    },
    handler: async ({ service, params, body, person }) => ({
      suggestions: await service.searches.apply(service.configs.named(params.name), body, person),
    }),
  }),
};
