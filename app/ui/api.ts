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

export const queries = new QueryClient({ defaultOptions: { queries: { retry: false, networkMode: 'always' } } });

export async function send(url: string, method = 'GET', body?: object): Promise<Response> {
  const content = body && { headers: { 'content-type': 'application/json' }, body: JSON.stringify(body) };
  const response = await fetch(url, { method, ...content }).catch(() => {
    throw new ApiError('The server does not answer. Check that `lakeproof serve` is running.', 0);
  });
  if (response.ok) return response;
  // The session has ended. Asking who is signed in leads to the sign-in page.
  if (response.status === 401 && url.startsWith('/api/') && url !== `/api${ME}`)
    void queries.invalidateQueries({ queryKey: [ME] });
  const { error, blockers } = await response.json().catch(() => ({}));
  throw new ApiError(error ?? `The server answered ${response.status}.`, response.status, blockers);
}

export async function call<T>(path: string, method = 'GET', body?: object): Promise<T> {
  return (await send(`/api${path}`, method, body)).json();
}

/** Even a refused change may mean that the page is out of date. */
export function change<T>(path: string, body: object = {}, method = 'POST'): Promise<T> {
  return call<T>(path, method, body).finally(() => queries.invalidateQueries());
}

/** While only the query changes, as in a search, the last answer stays until the next has come. */
export function useApi<T>(path: string, query: Query = {}): UseQueryResult<T> {
  return useQuery({
    queryKey: [path, query],
    queryFn: () => call<T>(withQuery(path, query)),
    placeholderData: (data, last) =>
      last?.queryKey[0] === path && (last.queryKey[1] as Query).id === query.id ? keepPreviousData(data) : undefined,
  });
}
