import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { fromCondaForge } from '../services/programs.ts';
import { POSTGRES_USER, postgresFolder, runPostgres } from '../services/servers.ts';
import { services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';
import { inPlaceOf, martWith } from './old/shared.ts';

const SHAPES = [
  'POINT(0.30000000000000004 -1e-100)',
  'POINT EMPTY',
  'POINT Z (1 2 3)',
  'POINT M (1 2 3)',
  'LINESTRING ZM (1 2 3 4,5 6 7 8)',
  'POLYGON((0 0,9 0,9 9,0 0),(1 1,2 1,2 2,1 1))',
  'MULTIPOINT Z (1 2 3,4 5 6)',
  'MULTILINESTRING((0 0,1 1),(2 2,3 3))',
  'MULTIPOLYGON(((0 0,9 0,9 9,0 0)),EMPTY)',
  'GEOMETRYCOLLECTION M (POINT M (1 2 3),GEOMETRYCOLLECTION M EMPTY)',
  'CURVEPOLYGON(COMPOUNDCURVE(CIRCULARSTRING(0 0,2 0,2 2),(2 2,0 0)))',
  'TIN Z (((0 0 0,0 0 1,0 1 0,0 0 0)))',
];

describe.skipIf(!services.postgres)('PostGIS', () => {
  inPlaceOf('postgres', async ({ folder }) => {
    const bin = join(await fromCondaForge('postgis', ['postgis', 'tzdata']), 'bin');
    const data = postgresFolder(join(folder, 'postgres'));
    const words = ['-D', data, '-U', 'postgres', '-A', 'trust', '-E', 'UTF8', '--locale=C', '-N'];
    execFileSync(join(bin, 'initdb'), words, { ...POSTGRES_USER, cwd: data });
    return runPostgres(bin, data, {});
  });

  it('equals each spelling that PostGIS itself writes, unless the SRID or a coordinate is another', async () => {
    const mart = await martWith(
      'postgres',
      `create extension postgis; create table t as select id::int, ST_GeomFromText(wkt, 4326) as v
       from unnest(array['${SHAPES.join("', '")}']) with ordinality s(wkt, id)`,
    );
    const changedBy = async (spelling, options = {}) => {
      const project = new Project();
      const rows = await mart.run(`select id, (${spelling})::text as v from t`);
      project.write('lake/t.jsonl', rows.map((row) => JSON.stringify(row)).join('\n'));
      const table = await project.compare(mart.connection, { key: ['id'], columns: { v: options } });
      expect(table.rows, messagesOf(table)).toMatchObject({ missing: 0, extra: 0 });
      return table.rows.changed;
    };
    await mart.run("set bytea_output = 'hex'");
    for (const spelling of ['v', "ST_AsEWKB(v, 'XDR')", 'ST_AsEWKT(v, 200)'])
      expect(await changedBy(spelling), spelling).toBe(0);
    for (const spelling of ["ST_AsBinary(v, 'XDR')", 'ST_AsText(v, 200)']) {
      expect(await changedBy(spelling), spelling).toBe(SHAPES.length);
      expect(await changedBy(spelling, { srid: 4326 }), spelling).toBe(0);
    }
    expect(await changedBy("encode(ST_AsEWKB(v), 'base64')", { encoding: 'base64' })).toBe(0);
    expect(await changedBy('ST_SetSRID(v, 4269)', { srid: 4326 })).toBe(SHAPES.length);
    // All but the empty point.
    expect(await changedBy('ST_Translate(v, 1e-9, 0)')).toBe(SHAPES.length - 1);
  });

  it("equals GeoParquet's default system, as a geography too", async () => {
    const mart = await martWith(
      'postgres',
      "create extension postgis; create table t as select 1 as id, 'POINT(13 52)'::geography(point) as v",
    );
    const project = new Project();
    await project.parquet('t.parquet', "select 1 as id, 'POINT(13 52)'::geometry as v");
    const table = await project.compare(mart.connection);
    expect(table.verdict, messagesOf(table)).toBe('equal');
  });
});
