import { didYouMean, globMatcher } from '../catalog/names.ts';
import { NotFound } from './errors.ts';

/** A table may be named without its connection and schema. */
export function tableGlob(written: string, ids: string[]): string {
  const glob = [written, `*.${written}`].find((own) => ids.some(globMatcher(own)));
  if (glob !== undefined) return glob;
  const names = ids.map((id) => id.split('.').at(-1) ?? id);
  throw new NotFound(`No compared table matches ${written}.${didYouMean(written, names)}`);
}
