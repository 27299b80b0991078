import { navigate, useSearch } from 'wouter/use-browser-location';

export type Query = Record<string, string | number | undefined>;

export function withQuery(path: string, query: Query): string {
  const given = Object.entries(query).filter(([, value]) => value !== undefined && value !== '');
  return given.length > 0 ? `${path}?${new URLSearchParams(given.map(([key, value]) => [key, `${value}`]))}` : path;
}

/** A migration's pages and its routes under /api have the same paths. */
export const migrationPath = (name: string): string => `/migrations/${encodeURIComponent(name)}`;

export interface UrlState {
  params: Record<string, string | undefined>;
  /** This page's URL with these changes. Other results begin at their first page. */
  hrefWith(changes: Query): string;
  set(changes: Query): void;
}

/** Filters, tabs and pages live in the URL, so that every view can be linked to. */
export function useUrlState(): UrlState {
  // The router's own `useSearch` decodes once too often for names that hold a percent sign.
  const params = Object.fromEntries(new URLSearchParams(useSearch()));
  const hrefWith = (changes: Query): string =>
    withQuery(location.pathname, { ...params, offset: undefined, ...changes });
  return { params, hrefWith, set: (changes) => navigate(hrefWith(changes), { replace: true }) };
}
