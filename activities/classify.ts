import { BUILT_IN_CATEGORIES } from '../catalog/pii/by-name.ts';
import type { Classification } from '../catalog/pii/classification.ts';
import { applyClassification } from '../catalog/pii/flags.ts';
import { lessonsOf } from '../catalog/pii/lessons.ts';
import type { Survey } from '../catalog/survey.ts';
import type { Config } from '../config/load.ts';
import type { Store } from '../store/store.ts';

export function categoriesOf({ pii }: Config): string[] {
  return [...new Set([...BUILT_IN_CATEGORIES, ...pii.categories.map(({ category }) => category)])];
}

/** Stores what the survey has learnt, and flags its columns from all that is known now. */
export async function classify(survey: Survey, config: Config, store: Store, isCycle = false): Promise<Classification> {
  const lessons = lessonsOf(survey, config.pii.categories);
  // A command may run with another config than the migration's, so it ends none of that one's categories.
  const decides = isCycle || !(await store.decisions.latest(config.name));
  const categories = decides ? new Set(categoriesOf(config)) : undefined;
  const classification = await store.classifications.learn(config.name, lessons, categories);
  applyClassification(survey, classification);
  return classification;
}
