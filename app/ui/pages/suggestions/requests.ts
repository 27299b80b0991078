import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import type { AnswerOf, InputOf } from '../../../api/routes.ts';
import { request } from '../../api.ts';
import { useMigration } from '../../context.ts';
import { withQuery } from '../../paths.ts';

export type Search = AnswerOf<'GET', '/migrations/:name/suggestions'>;
export type Suggestion = Search['suggestions'][number];
export type Diff = AnswerOf<'POST', '/migrations/:name/suggestions/diff'>;
export type Choice = Omit<InputOf<'POST', '/migrations/:name/suggestions/diff'>, 'name'>;

export interface Scope {
  /** Without it, the search is over all tables. */
  table?: string;
  /** The finding on whose page they stand. */
  finding?: number;
  onApplied?(): unknown;
}

const POLL_MS = 500;

/** The latest search for one table, or for all. It is followed for as long as it runs. */
export function useSearch(table: string | undefined, enabled: boolean): UseQueryResult<Search> {
  const path = `${useMigration().base}/suggestions`;
  return useQuery<Search>({
    queryKey: [path, { table }],
    queryFn: async () => (await request(`/api${withQuery(path, { table })}`)).json(),
    enabled,
    refetchInterval: ({ state }) => state.data?.state === 'running' && POLL_MS,
  });
}

/** It changes nothing, though it is a POST. */
export async function diffOf(base: string, choice: Choice): Promise<Diff> {
  return (await request(`/api${base}/suggestions/diff`, 'POST', choice)).json();
}
