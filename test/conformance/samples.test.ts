import { beforeAll, describe, expect, it } from 'vitest';
import { services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';
import { exportToLake, hasData, loadSample } from '../support/public-data.ts';

const byName = ({ tables }) => Object.fromEntries(tables.map((table) => [table.source.split('.').at(-1), table]));
const changes = (report) =>
  Object.entries(byName(report)).flatMap(([name, table]) =>
    Object.entries(table.changedCells).map(([column, cells]) => [`${name}.${column}`, cells]),
  );

describe.skipIf(!hasData || !services.postgres || !services.mysql)('the public samples', () => {
  const marts = {};
  beforeAll(async () => {
    for (const sample of ['sakila', 'chinook']) {
      for (const engine of ['postgres', 'mysql']) marts[`${sample} ${engine}`] = await loadSample(sample, engine);
    }
    return () => Promise.all(Object.values(marts).map((mart) => mart.end()));
  });

  it.each([
    ['sakila postgres', 15, 'payment', 16_049],
    ['sakila mysql', 16, 'payment', 16_049],
    ['chinook postgres', 11, 'playlist_track', 8715],
    ['chinook mysql', 11, 'PlaylistTrack', 8715],
  ])('%s equals its export on both paths', async (name, tables, largest, rows) => {
    const project = new Project();
    await exportToLake(marts[name], project);
    for (const strategy of ['stream', 'fingerprint']) {
      const compare = [{ source: `mart.${marts[name].schema}.*`, target: 'lake.*', strategy }];
      const report = await project.check({ connections: { mart: marts[name].connection }, compare }, { full: true });
      expect(report.tables.filter(({ verdict }) => verdict !== 'equal').map(messagesOf)).toEqual([]);
      expect(report.tables.flatMap(({ findings }) => findings).filter(({ check }) => check === 'statistics')).toEqual(
        [],
      );
      expect(report.tables).toHaveLength(tables);
      expect(byName(report)[largest].rows.source).toBe(rows);
      if (largest === 'payment')
        expect(byName(report).payment.statistics.columns.amount).toMatchObject({
          source: { sum: '67416.51' },
          target: { sum: '67416.51' },
        });
    }
  });

  const across = (sample) => ({
    connections: { my: marts[`${sample} mysql`].connection, pg: marts[`${sample} postgres`].connection },
  });

  it('finds the documented differences between the two Sakilas', async () => {
    const compare = [{ source: 'my.*', target: 'pg.*', exclude: { film_text: 'filled by a trigger in MySQL only' } }];
    const report = await new Project().check({ ...across('sakila'), compare });
    expect(Object.fromEntries(changes(report))).toEqual({
      ...{ 'address.phone': 603, 'address.district': 603, 'address.address2': 599, 'address.postal_code': 4 },
      ...{ 'customer.create_date': 599, 'film.description': 42, 'payment.rental_id': 5 },
    });
    const columns = (kind) =>
      report.tables.flatMap(({ findings }) =>
        findings.filter((finding) => finding.kind === kind).map(({ column }) => column),
      );
    expect(columns('missing_column')).toEqual(['last_update']);
    expect(columns('extra_column').sort()).toEqual(['activebool', 'fulltext']);
    expect(report.tables.every(({ rows }) => rows.missing + rows.extra === 0)).toBe(true);
  });

  it('finds the 12 values in which the two Chinooks differ', async () => {
    const report = await new Project().check({ ...across('chinook'), compare: [{ source: 'my.*', target: 'pg.*' }] });
    expect(Object.fromEntries(changes(report))).toEqual({
      'Track.Name': 4,
      'Customer.City': 1,
      'Invoice.BillingCity': 7,
    });
  });
});
