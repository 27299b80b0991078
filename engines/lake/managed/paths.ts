import { withMainScheme } from '../storage/registry.ts';

/** One spelling for each place: `s3a://` is `s3://`, and `file:` is a plain path. */
export function plainPath(written: string): string {
  return withMainScheme(written).replace(/^file:(\/\/(localhost)?(?=\/))?/i, '');
}

export function isAbsolute(path: string): boolean {
  return /^(\/|[a-z][a-z\d+.-]*:\/)/i.test(path);
}
