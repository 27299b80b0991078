import { writeFileSync } from 'node:fs';
import { type LakeDialect, lakeName } from '../../../catalog/lake-types.ts';
import { plural } from '../../../cutover/wording.ts';
import { comment, planWarehouse, type WarehousePlan } from '../../../tools/warehouse-plan.ts';
import { UsageError } from '../../errors.ts';
import { OutputFile } from '../../reports/output-file.ts';
import type { CommonOptions } from '../options.ts';
import { withSurvey } from '../surveying.ts';
import { print, printable } from '../terminal.ts';

export interface PlanOptions extends CommonOptions {
  dialect: LakeDialect;
  out?: string;
}

function script({ views, tables }: WarehousePlan, dialect: LakeDialect): string {
  const viewTexts = views.map(({ name, attributes, select }) => {
    const personal = attributes.filter((attribute) => attribute.personal).map((attribute) => attribute.name);
    const warning = personal.length > 0 ? `${comment(`Personal: ${personal.join(', ')}`)}\n` : '';
    return `${warning}CREATE VIEW ${lakeName(name, 'duckdb')} AS\n${select};`;
  });
  return [
    comment('Views across the marts. Each connection is a catalog, as in `lakeproof query`.'),
    ...viewTexts,
    comment(`Lake tables for ${dialect}, with the keys and the needed columns.`),
    ...tables.map(({ source, ddl }) => `${comment(`From ${source}`)}\n${ddl}`),
  ].join('\n\n');
}

export function plan(options: PlanOptions): Promise<number> {
  return withSurvey(options, { sample: 'all' }, async ({ config, surveyed, resources }) => {
    const needs = [...new Set((await resources.store.annotations.needs(config.name)).map(({ column }) => column))];
    if (needs.length === 0)
      throw new UsageError('No column is marked as needed. Mark some with `lakeproof need COLUMN --owner NAME`.');
    const marked = [...surveyed.columns.values()].filter(({ id, table }) => needs.includes(id) && !table.isQuery);
    const problems = [
      ...[...surveyed.views.values()].flatMap(({ problem }) => problem ?? []),
      ...needs.filter((id) => !surveyed.columns.has(id)).map((id) => `${id} is needed, but is not in the catalog.`),
      ...needs
        .filter((id) => surveyed.columns.get(id)?.table.isQuery)
        .map((id) => `${id} is needed, but belongs to a query. Mark its sources.`),
    ];
    const planned = planWarehouse(surveyed, marked, options.dialect);
    const text = script(planned, options.dialect);
    if (options.out) {
      const file = new OutputFile(options.out, config);
      writeFileSync(file.draft, `${text}\n`);
      file.publish();
    }
    const summary = `Wrote ${plural(planned.views.length, 'view')} and ${plural(planned.tables.length, 'table')} to ${options.out}.`;
    print(options.json, { ...planned, problems }, () => (options.out ? [summary] : text.split('\n')).map(printable));
    if (!options.json) process.stderr.write(problems.map((problem) => `${printable(problem)}\n`).join(''));
    return problems.length > 0 ? 2 : 0;
  });
}
