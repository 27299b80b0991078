import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { CreateBucketCommand, PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import getPort from 'get-port';
import { fromCondaForge } from './programs.ts';
import { launch } from './servers.ts';

const KEYS = { accessKeyId: 'dummy', secretAccessKey: 'dummysecret' };
const [BUCKET, REGION] = ['lake', 'us-east-1'];

/** A real SeaweedFS on loopback with one bucket, and DuckDB's `httpfs` extension, which tests never download. */
export async function startS3(folder) {
  const [prefix, httpfs] = await Promise.all([
    fromCondaForge('seaweedfs-4.18', ['seaweedfs=4.18']),
    fromCondaForge('httpfs-1.5.1', ['duckdb-extension-httpfs=1.5.1']),
  ]);
  const data = join(folder, 's3');
  mkdirSync(data);
  const identities = join(folder, 's3.json');
  const credentials = [{ accessKey: KEYS.accessKeyId, secretKey: KEYS.secretAccessKey }];
  const actions = ['Admin', 'Read', 'Write', 'List'];
  writeFileSync(identities, JSON.stringify({ identities: [{ name: 'dev', credentials, actions }] }));
  const ports = {};
  for (const part of ['master', 'volume', 'filer', 's3']) {
    // Left alone, each part also takes its port + 10000, which may not be free or even exist.
    for (const kind of ['port', 'port.grpc']) ports[`${part}.${kind}`] = await getPort({ host: '127.0.0.1' });
  }
  const flags = {
    ...ports,
    dir: data,
    ip: '127.0.0.1',
    'ip.bind': '127.0.0.1',
    s3: true,
    's3.port.iceberg': 0,
    's3.config': identities,
    'master.peers': 'none',
    'master.telemetry': false,
    'master.volumeSizeLimitMB': 64,
    'volume.max': 500,
    'volume.preStopSeconds': 0,
  };
  const port = ports['s3.port'];
  const endpoint = `http://127.0.0.1:${port}`;
  const client = new S3Client({
    endpoint,
    region: REGION,
    credentials: { ...KEYS },
    forcePathStyle: true,
    maxAttempts: 1,
    defaultsMode: 'standard',
  });
  const probe = async () => {
    await client.send(new CreateBucketCommand({ Bucket: BUCKET })).catch(() => undefined);
    await client.send(new PutObjectCommand({ Bucket: BUCKET, Key: 'ready', Body: 'ready' }));
  };
  const words = ['server', ...Object.entries(flags).map(([name, value]) => `-${name}=${value}`)];
  const stop = await launch(join(prefix, 'bin', 'weed'), words, {
    cwd: data,
    log: `${data}.log`,
    probe,
    patience: 180_000,
  }).finally(() => client.destroy());
  return {
    port,
    endpoint,
    region: REGION,
    bucket: BUCKET,
    ...KEYS,
    // The extension is unsigned, and loads only in a process that starts with LD_LIBRARY_PATH set to `libraryPath`.
    extensionDirectory: join(httpfs, 'duckdb', 'extensions'),
    libraryPath: join(httpfs, 'lib'),
    stop,
  };
}
