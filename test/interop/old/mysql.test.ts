import { describe, expect, it } from 'vitest';
import { runCases } from '../../conformance/cases.ts';
import { COMPUTES, engineContract } from '../../contract/suite.ts';
import { serverWriter } from '../../contract/writers.ts';
import { startMysql57 } from '../../services/servers.ts';
import { services } from '../../support/marts.ts';
import { messagesOf, Project } from '../../support/project.ts';
import { inPlaceOf, martWith, stopsScanning, withoutTests } from './shared.ts';

describe.skipIf(!services.mysql)('MySQL 5.7 with TLS 1.1', () => {
  inPlaceOf('mysql', async ({ folder, tls }) => ({
    ...(await startMysql57(folder, tls)),
    query: '?tlsVersions=TLSv1.1',
  }));
  // Both came with 8.0.
  withoutTests(['invisible-column:', 'numbers rows in a window']);

  it('is refused with remedies that work', async () => {
    const mart = await martWith('mysql', 'create table t (id int); insert into t values (1)');
    const url = mart.url.replace(/\?.*/, '').replace('127.0.0.1', 'localhost');
    const project = new Project();
    await project.parquet('t.parquet', 'select 1 as id');
    /** Equal only if the server saw that version of TLS. */
    const through = async (settings, version) => {
      const source = `select * from t where '${version}' = (select variable_value from performance_schema.session_status where variable_name = 'Ssl_version')`;
      const table = await project.compare({ type: 'mysql', url, ...settings }, { query: { source } });
      return `${table.verdict} ${messagesOf(table)}`;
    };
    for (const settings of [{}, { tls: { mode: 'require' } }])
      expect(await through(settings, '')).toMatch(/^unverified .*too old.*min_version: TLSv1.1.*mode: disable/);
    const ca = services.mysql.certificate;
    expect(await through({ tls: { min_version: 'TLSv1.1', ca } }, 'TLSv1.1')).toMatch(/^equal/);
    expect(await through({ tls: { mode: 'disable' } }, '')).toMatch(/^equal/);
    expect(await through({ url: `${url}?useSSL=false` }, '')).toMatch(/^equal/);
  });

  describe('the contract', () => engineContract(() => serverWriter('mysql'), [...COMPUTES, 'query']));
  for (const file of ['verdicts.yaml', 'types.yaml', 'options.yaml']) runCases(file, ['mysql']);
  stopsScanning('mysql');
});
