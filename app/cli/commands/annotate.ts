import type { CommonOptions } from '../options.ts';
import { columnsMatching, withSurvey } from '../surveying.ts';
import { print, printable } from '../terminal.ts';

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
