import { harvestAll } from '../../../activities/harvest.ts';
import { naturalKey, tableId } from '../../../catalog/table.ts';
import { loadConfig } from '../../../config/load.ts';
import { plural } from '../../../cutover/wording.ts';
import { Home } from '../../home.ts';
import { stopSignal, withResources } from '../../resources.ts';
import type { CommonOptions } from '../options.ts';
import { aligned, print, printable, styled, withProgress } from '../terminal.ts';

export async function catalog(options: CommonOptions): Promise<number> {
  const config = loadConfig(options.config);
  const harvested = await withResources(new Home(options.config), ({ connections }) =>
    withProgress((progress) => {
      progress.show('Reading the catalogs');
      return harvestAll(config, [...config.connections.keys()], connections, stopSignal());
    }),
  );
  // A partition is listed under its parent.
  const tables = [...harvested].flatMap(([connection, { harvest }]) =>
    (harvest?.tables ?? [])
      .filter(({ parents }) => !parents?.length)
      .map((table) => ({ id: tableId(connection, table), ...table })),
  );
  const problems = [
    ...[...harvested.values()].flatMap(({ problem }) => problem ?? []),
    ...tables.flatMap(({ id, problem }) => (problem ? `${id}: ${problem}` : [])),
  ];
  const columns = tables.flatMap((table) =>
    table.columns.map(({ name, nativeType, nullable, default: fallback, comment }) => ({
      ...{ id: `${table.id}.${name}`, table: table.id, name, type: nativeType, nullable, default: fallback, comment },
      ...{ pii: null, upstream: [] },
    })),
  );
  const outlines = tables.map(({ id, kind, comment, viewSql, indexes, foreignKeys, partitioning }) => ({
    id,
    kind,
    comment,
    viewSql,
    indexes,
    foreignKeys,
    partitioning,
  }));

  print(options.json, { columns, tables: outlines, problems }, () => [
    ...tables.flatMap((table) => {
      const key = naturalKey(table);
      const rows = table.columns.map(({ name, nativeType, nullable, comment }) =>
        [name, nativeType, key.includes(name) ? 'key' : nullable === false ? 'not null' : '', comment ?? ''].map(
          printable,
        ),
      );
      const remarks = [
        table.kind,
        table.partitioning &&
          `${plural(table.partitioning.partitions.length, 'partition')} by ${table.partitioning.by}`,
        table.comment,
      ];
      return [
        `${styled('bold', printable(table.id))}  ${styled('dim', printable(remarks.filter((remark) => remark).join('; ')))}`,
        ...aligned(rows).map((row) => `  ${row.join('  ')}`.trimEnd()),
      ];
    }),
    ...problems.map((problem) => `${styled('yellow', '? unverified')}  ${printable(problem)}`),
    `\n${plural(tables.length, 'table')}, ${plural(columns.length, 'column')}`,
  ]);
  return problems.length > 0 ? 2 : 0;
}
