import { keepPreviousData, QueryClient, type UseQueryResult, useQuery } from '@tanstack/react-query';
import { useContext } from 'react';
import type { Method } from '../api/route.ts';
import type { AnswerOf, InputOf, UrlOf } from '../api/routes.ts';
import { MigrationContext } from './context.ts';
import { migrationPath, type Query, withQuery } from './paths.ts';

export class ApiError extends Error {
  constructor(
    message: string,
    /** 0 when the server did not answer. */
    readonly status: number,
    readonly blockers: string[] = [],
  ) {
    super(message);
  }
}

const ME = '/me';

/** Offline, a change fails at once. By default it would wait, and be sent long after its dialog was cancelled. */
export const queries = new QueryClient({
  defaultOptions: { queries: { retry: false, networkMode: 'always' }, mutations: { networkMode: 'always' } },
});

/** One thing that a person does, however often it is sent. */
export interface Attempt {
  key: string;
  signal?: AbortSignal;
}

/** Not `randomUUID`, which browsers withhold from pages that are served over plain HTTP. */
export function newKey(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}

export async function request(url: string, method = 'GET', body?: object, attempt?: Attempt): Promise<Response> {
  const headers = {
    ...(body && { 'content-type': 'application/json' }),
    ...(attempt && { 'idempotency-key': attempt.key }),
  };
  const request = { method, headers, body: body && JSON.stringify(body), signal: attempt?.signal };
  const response = await fetch(url, request).catch(() => {
    throw new ApiError('The server does not answer. Check that `lakeproof serve` is running.', 0);
  });
  if (response.ok) return response;
  // The session has ended. Asking who is signed in leads to the sign-in page.
  if (response.status === 401 && url.startsWith('/api/') && url !== `/api${ME}`)
    void queries.invalidateQueries({ queryKey: [ME] });
  const { error, blockers } = await response.json().catch(() => ({}));
  throw new ApiError(error ?? `The server answered ${response.status}.`, response.status, blockers);
}

/** A route of a migration is called for the one that the page is about. */
type Input<Verb extends Method, Url> = Url extends `/migrations/:name${string}`
  ? Omit<InputOf<Verb, Url>, 'name'>
  : InputOf<Verb, Url>;

/** Puts into the URL the fields that it names. The rest are its query or its body. */
function fillUrl(url: string, migration: string, input: unknown): { path: string; rest: Query } {
  const rest = { ...(input as Query) };
  const path = url.replace(/:(\w+)/g, (_, field: string) => {
    const value = rest[field] ?? migration;
    delete rest[field];
    return encodeURIComponent(value);
  });
  return { path, rest };
}

export async function listMigrations(): Promise<AnswerOf<'GET', '/migrations'>> {
  return (await request('/api/migrations')).json();
}

/** It changes nothing, though it is a POST. */
export async function previewMigration(name: string): Promise<AnswerOf<'POST', '/migrations/:name/preview'>> {
  return (await request(`/api${migrationPath(name)}/preview`, 'POST', {})).json();
}

const COMMANDS = {
  start: ['POST', '/migrations/:name/start'],
  run: ['POST', '/migrations/:name/run'],
  pause: ['POST', '/migrations/:name/pause'],
  resume: ['POST', '/migrations/:name/resume'],
  abort: ['POST', '/migrations/:name/abort'],
  reveal: ['POST', '/migrations/:name/reveal'],
  assignFinding: ['POST', '/migrations/:name/findings/:id/assign'],
  assignFindings: ['POST', '/migrations/:name/findings/assign'],
  commentOnFinding: ['POST', '/migrations/:name/findings/:id/comments'],
  proposeWaiver: ['POST', '/migrations/:name/waivers'],
  acceptWaiver: ['POST', '/migrations/:name/waivers/:id/accept'],
  revokeWaiver: ['POST', '/migrations/:name/waivers/:id/revoke'],
  approve: ['POST', '/migrations/:name/approve'],
  reject: ['POST', '/migrations/:name/reject'],
  acceptDepth: ['POST', '/migrations/:name/accept'],
  acceptIncident: ['POST', '/migrations/:name/incidents'],
  acceptConfig: ['POST', '/migrations/:name/changes/:id/accept'],
  excuse: ['POST', '/migrations/:name/excuses'],
  revokeExcuse: ['POST', '/migrations/:name/excuses/revoke'],
  markNeeds: ['POST', '/migrations/:name/catalog/needs'],
  confirmColumns: ['POST', '/migrations/:name/catalog/confirm'],
  dismissColumns: ['POST', '/migrations/:name/catalog/dismiss'],
  searchSuggestions: ['POST', '/migrations/:name/suggestions/search'],
  applySuggestions: ['POST', '/migrations/:name/suggestions/apply'],
  addUser: ['POST', '/users'],
  removeUser: ['DELETE', '/users/:name'],
} as const satisfies Record<string, ['POST', UrlOf<'POST'>] | ['DELETE', UrlOf<'DELETE'>]>;

type Command<Route> = Route extends readonly [infer Verb extends Method, infer Url]
  ? (input: Input<Verb, Url>) => Promise<AnswerOf<Verb, Url>>
  : never;

export type Commands = { [Name in keyof typeof COMMANDS]: Command<(typeof COMMANDS)[Name]> };

/** Without an attempt, each call is one of its own. */
export function useCommands(): (attempt?: Attempt) => Commands {
  const migration = useMigrationName();
  return (attempt = { key: newKey() }) => {
    const commands = Object.entries(COMMANDS).map(([name, [method, url]]) => {
      const command = async (input: unknown): Promise<unknown> => {
        const { path, rest } = fillUrl(url, migration, input);
        try {
          return await (await request(`/api${path}`, method, rest, attempt)).json();
        } finally {
          // Even a refused command may mean that the page is out of date.
          await queries.invalidateQueries();
        }
      };
      return [name, command];
    });
    return Object.fromEntries(commands);
  };
}

/** While only the query changes, as in a search, the last answer stays until the next has come. */
export function useApi<Url extends UrlOf<'GET'>>(
  url: Url,
  input?: Input<'GET', Url>,
): UseQueryResult<AnswerOf<'GET', Url>> {
  const { path, rest: query } = fillUrl(url, useMigrationName(), input);
  return useQuery({
    queryKey: [path, query],
    queryFn: async () => (await request(`/api${withQuery(path, query)}`)).json(),
    placeholderData: (data, last) =>
      last?.queryKey[0] === path && (last.queryKey[1] as Query).id === query.id ? keepPreviousData(data) : undefined,
  });
}

function useMigrationName(): string {
  return useContext(MigrationContext)?.name ?? '';
}
