import { plural } from '../../../cutover/wording.ts';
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
