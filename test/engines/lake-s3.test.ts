import { readFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { Bucket } from '../support/bucket.ts';
import { lakeproof } from '../support/cli.ts';
import { DeltaWriter, field, metaData, protocol, withVector } from '../support/delta-writer.ts';
import { column, IcebergWriter } from '../support/iceberg-writer.ts';
import { expectRows, expectUnverified, ids } from '../support/lake-expectations.ts';
import { listen } from '../support/loopback.ts';
import { services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';

/** Passes requests on to the real server, unless `intercept` has dealt with them. */
function proxy(intercept) {
  return listen(async (incoming, outgoing) => {
    if (await intercept(incoming, outgoing)) return;
    const { method, url: path, headers } = incoming;
    request({ host: '127.0.0.1', port: services.s3.port, method, path, headers, agent: false }, (answer) => {
      answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
    })
      .on('error', () => outgoing.destroy())
      .end();
  });
}

async function parquetBytes(project, sql) {
  await project.parquet('made.parquet', sql, "COMPRESSION 'uncompressed'");
  return readFileSync(join(project.lake, 'made.parquet'));
}

/** Leaves the AWS chain nothing but what a test gives it. */
const isolated = (project, env = {}) => ({
  ...Object.fromEntries(
    Object.keys(process.env).flatMap((name) => (/^AWS_|_proxy$/i.test(name) ? [[name, undefined]] : [])),
  ),
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_CONFIG_FILE: project.write('aws/config', ''),
  AWS_SHARED_CREDENTIALS_FILE: join(project.folder, 'aws/credentials'),
  ...env,
});

describe.skipIf(!services.s3)('a lake on S3', () => {
  it('is listed past 1,000 keys', async () => {
    const [project, bucket] = [new Project(), new Bucket()];
    // The markers sort first, so all the rows are on the second page of either kind of listing.
    for (let at = 0; at < 1005; at++) project.write(`lake/t/_done${at}`, '');
    await project.parquet('t/p=1/a.parquet', ids(1));
    await project.parquet('t/p=2/b.parquet', ids(2));
    await bucket.upload(project.lake);
    await expectRows(project, 'select id, id as p from range(1, 3) t(id)', { lake: bucket.connection() });
    await bucket.put('t/_spark_metadata/0', 'v1');
    await expectUnverified(project, /Spark streaming/, { lake: bucket.connection() });
  });

  it('reads every format with httpfs as it does without', async () => {
    const [project, bucket] = [new Project(), new Bucket()];
    const rows = 'select range::int as id from range(20)';
    const odd = "a b+?*[x]#%20'é";
    const delta = new DeltaWriter(project);
    const adds = [];
    for (let id = 0; id < 20; id++) adds.push(await delta.add(`${odd}/${id}.parquet`, ids(id, -1)));
    await delta.checkpoint('00000000000000000000.checkpoint.parquet', [protocol(), metaData([field('id', 'integer')])]);
    const vector = delta.fileVector([1]);
    delta.commit(1, ...adds.map((add) => withVector(add, vector)));
    const other = new Project();
    const ice = new IcebergWriter(other, column(1, 'id', 'int'));
    const data = await ice.file('select range::int as id from range(21)', '{id: 1}');
    await ice.commit(data, await ice.positions(data, [20]));
    await bucket.upload(project.lake);
    await bucket.upload(join(other.lake, 't'), 'ice/');
    await bucket.put(`plain/${odd}/no-extension`, await parquetBytes(project, rows));
    await bucket.put('text.csv.gz', gzipSync(['id', ...Array(20).keys()].join('\n')));
    const mart = await project.duckMart(
      ['t', 'ice', 'plain', 'text'].map((name) => `create table ${name} as ${rows}`).join(';'),
    );

    const httpfs = join(services.s3.extensionDirectory, 'v1.5.1/linux_amd64/httpfs.duckdb_extension');
    for (const s3 of [{}, { httpfs }]) {
      const agents = new Set();
      const endpoint = await proxy(({ headers }) => void agents.add(headers['user-agent'].split('/')[0]));
      project.configure({
        connections: { mart, lake: bucket.connection({ ...s3, endpoint }) },
        compare: [{ source: 'mart.*', target: 'lake.*' }],
      });
      const { json, stderr } = await lakeproof(project, 'check --json', {
        env: isolated(project, { LD_LIBRARY_PATH: services.s3.libraryPath }),
      });
      expect(json.tables.map((table) => [table.verdict, messagesOf(table)])).toEqual([
        ['equal', ''],
        ['equal', expect.stringMatching(/^[^\n]*Subfolders that are no partitions[^\n]*$/)],
        ['equal', ''],
        ['equal', ''],
      ]);
      expect(agents.has('duckdb')).toBe('httpfs' in s3);
      expect(stderr).not.toMatch(/warning/i);
    }
  });

  it('takes its credentials from the AWS chain, and says when it has none', async () => {
    const [project, bucket] = [new Project(), new Bucket()];
    const { endpoint, accessKeyId, secretAccessKey } = services.s3;
    await bucket.put('t.csv', 'id\n1\n');
    const connections = {
      mart: await project.duckMart(`create table t as ${ids(1)}`),
      lake: { type: 'files', path: bucket.url },
    };
    project.configure({ connections, compare: [{ source: 'mart.t', target: 'lake.t' }] });
    const check = (env) =>
      lakeproof(project, 'check', { env: isolated(project, { AWS_ENDPOINT_URL: endpoint, ...env }) });
    expect(await check({})).toMatchObject({ status: 2, stdout: expect.stringContaining('There are no credentials') });
    expect((await check({ AWS_ACCESS_KEY_ID: accessKeyId, AWS_SECRET_ACCESS_KEY: secretAccessKey })).status).toBe(0);
    project.write(
      'aws/credentials',
      `[lake]\naws_access_key_id = ${accessKeyId}\naws_secret_access_key = ${secretAccessKey}\n`,
    );
    expect((await check({ AWS_PROFILE: 'lake' })).status).toBe(0);
  });

  it('outlasts throttling and a download that breaks off', async () => {
    const [project, bucket] = [new Project(), new Bucket()];
    const bytes = await parquetBytes(project, ids(1));
    await bucket.put('t.parquet', bytes);
    const faults = { throttle: 2, cut: 1 };
    const endpoint = await proxy(({ method, url, headers }, answer) => {
      if (faults.throttle-- > 0) return answer.writeHead(503).end('<Error><Code>SlowDown</Code></Error>');
      const isDownload = method === 'GET' && url.includes('/t.parquet') && !headers.range;
      if (!isDownload || faults.cut-- <= 0) return false;
      answer.writeHead(200, { 'content-length': bytes.length, etag: headers['if-match'] });
      answer.write(bytes.subarray(0, 50), () => answer.destroy());
      return true;
    });
    await expectRows(project, ids(1), { lake: bucket.connection({ endpoint }) });
    expect(faults.cut).toBeLessThan(0);
  });

  it('is reused by ETag, and read again if an object changes during the read', async () => {
    const [project, bucket] = [new Project(), new Bucket()];
    const [right, wrong] = [
      await parquetBytes(project, 'select 1 as id, 1 as v'),
      await parquetBytes(project, 'select 1 as id, 2 as v'),
    ];
    expect(wrong.length).toBe(right.length);
    await bucket.put('t.parquet', right);
    let [swapWith, hasDownloaded] = [undefined, false];
    const endpoint = await proxy(async ({ method, url, headers }) => {
      if (swapWith && hasDownloaded)
        await bucket.put('t.parquet', swapWith).then(() => {
          swapWith = undefined;
        });
      hasDownloaded = method === 'GET' && url.includes('/t.parquet') && !headers.range;
    });
    const mart = await project.duckMart('create table t as select 1 as id, 1 as v');
    project.configure({
      connections: { mart, lake: bucket.connection({ endpoint }) },
      compare: [{ source: 'mart.t', target: 'lake.t', key: ['id'] }],
    });
    const cycle = async () => (await project.check(undefined, { reuseFromBytes: 0 })).tables[0];
    await cycle();
    expect(await cycle()).toMatchObject({ verdict: 'equal', reading: { rowsReused: { target: 1 } } });
    swapWith = wrong;
    expect(await cycle()).toMatchObject({ verdict: 'different', changedCells: { v: 1 } });
  });

  it.each([
    ['a wrong secret', /refused access/, (bucket) => bucket.connection({ secret_access_key: 'not-the-secret' })],
    [
      'a bucket that does not exist',
      /bucket of .* does not exist/,
      (bucket) => ({ ...bucket.connection(), path: 's3://nowhere/lake' }),
    ],
    ['a prefix that holds nothing', /Nothing is stored under/, (bucket) => bucket.connection()],
    [
      'an extension that is not there',
      /cannot load the extension/,
      (bucket) => bucket.connection({ httpfs: 'none.duckdb_extension' }),
    ],
    [
      'a server that is not S3',
      /Is `s3.endpoint` an S3 server/,
      async (bucket) => bucket.connection({ endpoint: await listen((_, answer) => answer.end('<html></html>')) }),
    ],
  ])('is unverified with %s', async (_, says, connection) => {
    const table = await expectUnverified(new Project(), says, { lake: await connection(new Bucket()) });
    expect(messagesOf(table)).not.toContain('not-the-secret');
  });
});
