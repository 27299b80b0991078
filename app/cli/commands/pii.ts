import { loadConfig } from '../../../config/load.ts';
import { count, plural } from '../../../cutover/wording.ts';
import { type PiiColumn, piiStateOf, type ReviewList, reviewList } from '../../review-lists.ts';
import { ServerClient } from '../client.ts';
import type { CommonOptions } from '../options.ts';
import { columnsOnServer } from '../server-catalog.ts';
import { withSurvey } from '../surveying.ts';
import { aligned, print, printable } from '../terminal.ts';

type Options = CommonOptions & { only?: ReviewList };

const SUMMARIES: Record<ReviewList, string> = {
  personal: 'flagged',
  unreviewed: 'to review',
  untraced: 'masked as untraced',
  dismissed: 'dismissed',
};

export async function listPii(options: Options): Promise<number> {
  const { only, config } = options;
  // The reviews that went to a server are in its store.
  if (only && process.env.LAKEPROOF_URL) {
    const columns = await columnsOnServer(new ServerClient(config, loadConfig(config).name), only);
    return show(options, columns, [], [summaryOf(only, columns)]);
  }
  return withSurvey(options, { sample: 'all' }, ({ surveyed: { columns, classification, views } }) => {
    const all = [...columns.keys()].map((id) => ({ id, ...piiStateOf(id, classification) }));
    const listed = (list: ReviewList): PiiColumn[] => reviewList(list, all, classification);
    const problems = [...views.values()].flatMap(({ problem }) => problem ?? []);
    if (only) return show(options, listed(only), problems, [summaryOf(only, listed(only))]);

    const flagged = all.filter(({ pii }) => pii);
    const others = (['untraced', 'dismissed'] as const).filter((list) => listed(list).length > 0);
    return show(options, flagged, problems, [
      `${plural(flagged.length, 'personal column')}, ${count(flagged.filter(({ review }) => review).length)} confirmed`,
      ...others.map((list) => `${summaryOf(list, listed(list))} (see \`pii --only ${list}\`)`),
    ]);
  });
}

function summaryOf(list: ReviewList, columns: PiiColumn[]): string {
  return `${plural(columns.length, 'column')} ${SUMMARIES[list]}`;
}

function show({ json }: Options, columns: PiiColumn[], problems: string[], summary: string[]): number {
  print(json, { columns: columns.map(entryOf), problems }, () => [
    ...aligned(columns.map(rowOf)).map((row) => row.join('  ')),
    ...problems.map(printable),
    ...summary,
  ]);
  return problems.length > 0 ? 2 : 0;
}

function entryOf(column: PiiColumn): object {
  const { id, pii, piiConfidence, piiReasons = [], piiDoubt, review, dismissedCategory, isStillMasked } = column;
  return {
    id,
    category: pii,
    confidence: piiConfidence,
    reasons: piiReasons,
    doubt: piiDoubt,
    reviewed: review !== undefined,
    review,
    dismissedCategory,
    isStillMasked,
  };
}

function rowOf(column: PiiColumn): string[] {
  const { id, pii, piiConfidence, piiReasons = [], piiDoubt, piiReview, review, isStillMasked } = column;
  const category = pii ?? column.dismissedCategory ?? '';
  if (!review) return [id, category, piiConfidence?.toFixed(2) ?? '', piiDoubt ?? piiReasons.join('; ')].map(printable);
  const when = review.at === undefined ? '' : ` at ${new Date(review.at).toISOString()}`;
  const where = review.column === id ? '' : ` (as ${review.column})`;
  const said = `${piiReview} by ${review.person}${when}${where}: ${review.reason}`;
  return [id, category, piiConfidence?.toFixed(2) ?? '', isStillMasked ? `${said}; still masked` : said].map(printable);
}
