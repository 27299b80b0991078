import type { Resources } from '../../activities/resources.ts';
import { type Surveyed, type SurveyOptions, survey } from '../../activities/survey.ts';
import { didYouMean, globMatcher } from '../../catalog/names.ts';
import type { SurveyedColumn } from '../../catalog/survey.ts';
import { type Config, loadConfig } from '../../config/load.ts';
import { UsageError } from '../errors.ts';
import { Home } from '../home.ts';
import { stopSignal, withResources } from '../resources.ts';
import type { CommonOptions } from './options.ts';
import { withProgress } from './terminal.ts';

export interface Surveying {
  config: Config;
  resources: Resources;
  surveyed: Surveyed;
}

/** What the commands about the catalog start from. They need no server. */
export function withSurvey(
  options: CommonOptions,
  sampling: Omit<SurveyOptions, 'signal'>,
  work: (surveying: Surveying) => Promise<number> | number,
): Promise<number> {
  const config = loadConfig(options.config);
  return withResources(new Home(options.config), async (resources) => {
    const surveyed = await withProgress((progress) => {
      progress.show('Reading the catalogs');
      return survey(config, resources, { ...sampling, signal: stopSignal() });
    });
    return work({ config, resources, surveyed });
  });
}

/** The ids that a glob covers, or that end in the name. */
export function idsMatching(pattern: string, ids: string[], { views }: Pick<Surveyed, 'views'>): string[] {
  const found = ids.includes(pattern)
    ? [pattern]
    : ids.filter((id) => globMatcher(pattern)(id) || globMatcher(`*.${pattern}`)(id));
  if (found.length > 0) return found;
  const problems = [...views.values()].flatMap(({ problem }) => problem ?? []);
  throw new UsageError([`No column matches ${pattern}.${didYouMean(pattern, ids)}`, ...problems].join('\n'));
}

export function columnsMatching(pattern: string, surveyed: Surveyed): SurveyedColumn[] {
  return idsMatching(pattern, [...surveyed.columns.keys()], surveyed).flatMap((id) => surveyed.columns.get(id) ?? []);
}
