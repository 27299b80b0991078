import { type CatalogDocument, catalogDocument } from '../../../activities/catalog.ts';
import { commonAttributes } from '../../../catalog/attributes.ts';
import { type CatalogChange, catalogChanges } from '../../../catalog/changes.ts';
import { UsageError } from '../../errors.ts';
import { csvLine } from '../../reports/csv.ts';
import { catalogText } from '../catalog-text.ts';
import type { CommonOptions } from '../options.ts';
import { type Surveying, withSurvey } from '../surveying.ts';
import { print } from '../terminal.ts';

export interface CatalogOptions extends CommonOptions {
  csv?: boolean;
  profile?: boolean;
  since?: number;
  reveal?: boolean;
  sample: boolean;
}

export function catalog(options: CatalogOptions): Promise<number> {
  const sampling = { sample: options.sample ? 'all' : 'none', fresh: options.reveal } as const;
  return withSurvey(options, sampling, async (surveying) => {
    const { config, surveyed, resources } = surveying;
    const document: CatalogDocument = {
      ...(await catalogDocument(
        surveyed,
        await resources.store.annotations.needs(config.name),
        options.reveal ? undefined : resources.maskingSecret,
      )),
      attributes: commonAttributes(surveyed),
      changes: options.since === undefined ? undefined : await changesSince(options.since, surveying),
    };
    if (options.csv && !options.json) process.stdout.write(catalogCsv(document));
    else print(options.json, document, () => catalogText(document, options.profile === true));
    if (options.csv) for (const problem of document.problems) process.stderr.write(`${problem}\n`);
    return document.problems.length > 0 ? 2 : 0;
  });
}

async function changesSince(
  cycle: number,
  { config, surveyed, resources: { store } }: Surveying,
): Promise<CatalogChange[]> {
  const migration = await store.decisions.latest(config.name);
  const earlier =
    migration &&
    (await store.cycles.progress({ migration: migration.id, cycle })) &&
    (await store.cycles.harvestsUpTo({ migration: migration.id, cycle }));
  if (!earlier) throw new UsageError(`${config.name} has no cycle ${cycle}.`);
  return catalogChanges(earlier, surveyed.harvests);
}

function catalogCsv({ columns }: CatalogDocument): string {
  const header = [
    'id',
    'type',
    'nullable',
    'pii',
    'confidence',
    'coverage',
    'partner',
    'upstream',
    'needed_by',
    'comment',
  ];
  const rows = columns.map(({ id, type, nullable, pii, piiConfidence, coverage, upstream, needs, comment }) => [
    ...[id, type, nullable?.toString(), pii, piiConfidence?.toString(), coverage.by, coverage.partner],
    ...[upstream.join(' ') || null, needs?.map(({ owner }) => owner).join(' '), comment],
  ]);
  return [header, ...rows].map(csvLine).join('');
}
