export interface Paging {
  offset: number;
  limit: number;
}

export interface Page<T> {
  total: number;
  items: T[];
}

export function pageOf<T>(all: T[], { offset, limit }: Paging): Page<T> {
  return { total: all.length, items: all.slice(offset, offset + limit) };
}

/** Every word must occur in one of the texts. */
export function searcher(search = ''): (...texts: (string | null | undefined)[]) => boolean {
  const words = search
    .toLowerCase()
    .split(/\s+/)
    .filter((word) => word);
  return (...texts) => {
    const text = words.length > 0 ? texts.join('\n').toLowerCase() : '';
    return words.every((word) => text.includes(word));
  };
}

export function tallyOf<T>(items: Iterable<T>, keyOf: (item: T) => string): Record<string, number> {
  const tally: Record<string, number> = {};
  for (const item of items) tally[keyOf(item)] = (tally[keyOf(item)] ?? 0) + 1;
  return tally;
}
