import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { PutObjectCommand, S3Client } from '@aws-sdk/client-s3';
import { services, uniqueName } from './marts.ts';

let client: S3Client;

/** A fresh prefix in the test bucket. */
export class Bucket {
  prefix = uniqueName('lake');
  url = `s3://${services.s3.bucket}/${this.prefix}`;

  /** A `files` connection to it, with explicit keys and a loopback endpoint. */
  connection(s3 = {}) {
    const { endpoint, accessKeyId, secretAccessKey } = services.s3;
    return {
      type: 'files',
      path: this.url,
      s3: { endpoint, access_key_id: accessKeyId, secret_access_key: secretAccessKey, ...s3 },
    };
  }

  async put(key, Body) {
    const { endpoint, region, bucket, accessKeyId, secretAccessKey } = services.s3;
    client ??= new S3Client({ endpoint, region, credentials: { accessKeyId, secretAccessKey }, forcePathStyle: true });
    await client.send(new PutObjectCommand({ Bucket: bucket, Key: `${this.prefix}/${key}`, Body }));
  }

  async upload(folder, prefix = '') {
    const names = readdirSync(folder, { recursive: true }).filter((name) => statSync(join(folder, name)).isFile());
    for (let next = 0; next < names.length; next += 32)
      await Promise.all(
        names.slice(next, next + 32).map((name) => this.put(prefix + name, readFileSync(join(folder, name)))),
      );
    return this;
  }
}
