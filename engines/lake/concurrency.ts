import pMap from 'p-map';

export const REQUESTS_AT_ONCE = 16;

/** After a failure, `pMap` leaves work running. This waits for it, since the caller may then remove what it uses. */
export function mapConcurrently<Item, Result>(
  items: Iterable<Item>,
  work: (item: Item) => Promise<Result>,
  concurrency = REQUESTS_AT_ONCE,
): Promise<Result[]> {
  const started: Promise<Result>[] = [];
  const start = (item: Item): Promise<Result> => {
    const result = work(item);
    started.push(result);
    return result;
  };
  return pMap(items, start, { concurrency }).finally(() => Promise.allSettled(started));
}
