import { keepPreviousData, QueryClient, type UseQueryResult, useQuery } from '@tanstack/react-query';
import { type Query, withQuery } from './paths.ts';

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

export const ME = '/me';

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

export async function send(url: string, method = 'GET', body?: object, attempt?: Attempt): Promise<Response> {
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

export async function call<T>(path: string, method = 'GET', body?: object, attempt?: Attempt): Promise<T> {
  return (await send(`/api${path}`, method, body, attempt)).json();
}

export type Change = <T>(path: string, body?: object, method?: string) => Promise<T>;

/** Even a refused change may mean that the page is out of date. */
export function changeWithin(attempt: Attempt): Change {
  return <T>(path: string, body: object = {}, method = 'POST'): Promise<T> =>
    call<T>(path, method, body, attempt).finally(() => queries.invalidateQueries());
}

export const change: Change = (path, body, method) => changeWithin({ key: newKey() })(path, body, method);

/** While only the query changes, as in a search, the last answer stays until the next has come. */
export function useApi<T>(path: string, query: Query = {}): UseQueryResult<T> {
  return useQuery({
    queryKey: [path, query],
    queryFn: () => call<T>(withQuery(path, query)),
    placeholderData: (data, last) =>
      last?.queryKey[0] === path && (last.queryKey[1] as Query).id === query.id ? keepPreviousData(data) : undefined,
  });
}
