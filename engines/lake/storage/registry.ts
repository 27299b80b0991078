import type { ObjectStore } from './object-store.ts';
import { s3 } from './s3/settings.ts';

/** A path that is no URL is on the disk, which takes no settings. */
export const OBJECT_STORES: readonly ObjectStore[] = [s3];

export function objectStoreOf(url: string): ObjectStore | undefined {
  const scheme = /^([^:/]+):\/\//.exec(url)?.[1]?.toLowerCase() ?? '';
  return OBJECT_STORES.find(({ schemes }) => schemes.includes(scheme));
}

/** One spelling for each place: `s3a://` is `s3://`. */
export function withMainScheme(url: string): string {
  const store = objectStoreOf(url);
  return store ? url.replace(/^[^:]+/, store.schemes[0]) : url;
}
