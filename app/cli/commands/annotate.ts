import { userInfo } from 'node:os';
import { didYouMean, isGlob } from '../../../catalog/names.ts';
import { BUILT_IN_CATEGORIES } from '../../../catalog/pii/by-name.ts';
import type { Review } from '../../../catalog/pii/evidence.ts';
import { plural } from '../../../cutover/wording.ts';
import { UsageError } from '../../errors.ts';
import type { CommonOptions } from '../options.ts';
import { columnsMatching, withSurvey } from '../surveying.ts';
import { aligned, print, printable } from '../terminal.ts';

export function listPii(options: CommonOptions): Promise<number> {
  return withSurvey(options, { sample: 'all' }, ({ surveyed }) => {
    const columns = [...surveyed.columns.values()].flatMap(({ id, flag, review }) =>
      flag ? [{ id, ...flag, reviewed: review !== undefined }] : [],
    );
    const problems = [...surveyed.views.values()].flatMap(({ problem }) => problem ?? []);
    const rows = columns.map(({ id, category, confidence, reasons }) =>
      [id, category, confidence.toFixed(2), reasons.join('; ')].map(printable),
    );
    print(options.json, { columns, problems }, () => [
      ...aligned(rows).map((row) => row.join('  ')),
      ...problems.map(printable),
      `${plural(columns.length, 'personal column')}, ${columns.filter(({ reviewed }) => reviewed).length} confirmed`,
    ]);
    return problems.length > 0 ? 2 : 0;
  });
}

/** A glob covers the flagged columns alone, unless a category is given. */
export function reviewPii(
  verdict: 'confirm' | 'dismiss',
  pattern: string,
  options: CommonOptions & { reason: string; category?: string },
): Promise<number> {
  const { reason, category } = options;
  if (reason.trim() === '') throw new UsageError('--reason must not be empty.');
  return withSurvey(options, { sample: 'all' }, async ({ config, surveyed, resources }) => {
    const known = [...BUILT_IN_CATEGORIES, ...config.pii.categories.map((own) => own.category)];
    if (category && !known.includes(category))
      throw new UsageError(
        `There is no category ${category}.${didYouMean(category, known) || ` There are: ${known.join(', ')}.`}`,
      );
    const columns = columnsMatching(pattern, surveyed).filter(
      ({ flag }) => flag || category || (verdict === 'dismiss' && !isGlob(pattern)),
    );
    if (columns.length === 0)
      throw new UsageError(`No flagged column matches ${pattern}. To flag one, confirm it with --category.`);
    const person = userInfo().username;
    const reviews = columns.map(({ id, flag }): [string, Review] => [
      id,
      { category: verdict === 'dismiss' ? null : (category ?? (flag?.category as string)), person, reason },
    ]);
    await resources.store.annotations.review(config.name, reviews, Date.now());
    print(options.json, { reviews: Object.fromEntries(reviews) }, () =>
      reviews.map(([id, review]) => printable(`${id}: ${review.category ?? 'not personal'}`)),
    );
    return 0;
  });
}

export function need(
  pattern: string,
  options: CommonOptions & { owner: string; note?: string; remove?: boolean },
): Promise<number> {
  return withSurvey(options, { sample: 'none' }, async ({ config, surveyed, resources }) => {
    const columns = columnsMatching(pattern, surveyed).map(({ id }) => id);
    for (const id of columns)
      await resources.store.annotations.markNeed(
        config.name,
        id,
        options.owner,
        options.remove ? undefined : (options.note ?? ''),
      );
    print(options.json, { columns }, () =>
      columns.map((id) => printable(`${id} is ${options.remove ? 'no longer ' : ''}needed by ${options.owner}`)),
    );
    return 0;
  });
}
