import type { S3Client } from '@aws-sdk/client-s3';
import type { DuckDBInstance } from '@duckdb/node-api';
import { literal } from '../../../duckdb/dialect.ts';
import { Unverifiable } from '../../../errors.ts';
import type { S3Settings } from './client.ts';

/** Returns a function that gives DuckDB the client's credentials, anew whenever the client has renewed them. */
export function admission(database: DuckDBInstance, client: S3Client, settings: S3Settings): () => Promise<void> {
  const endpoint = settings.endpoint ? new URL(settings.endpoint) : undefined;
  let given: string | undefined;
  let giving = Promise.resolve();
  const give = async (): Promise<void> => {
    const { accessKeyId, secretAccessKey, sessionToken } = await client.config.credentials();
    const options = Object.entries({
      KEY_ID: accessKeyId,
      SECRET: secretAccessKey,
      SESSION_TOKEN: sessionToken,
      REGION: settings.region,
      ENDPOINT: endpoint && `${endpoint.host}${endpoint.pathname.replace(/\/$/, '')}`,
      URL_STYLE: settings.pathStyle ? 'path' : 'vhost',
    }).flatMap(([name, value]) => (value ? [`${name} ${literal(value)}`] : []));
    // In compatibility mode a key's ? and * are only characters.
    const statement = `SET GLOBAL s3_url_compatibility_mode = true; CREATE OR REPLACE TEMPORARY SECRET lake
      (TYPE s3, ${options.join(', ')}, USE_SSL ${endpoint?.protocol !== 'http:'}, URL_COMPATIBILITY_MODE true)`;
    if (statement === given) return;
    const connection = await database.connect();
    try {
      await connection.run(statement);
      given = statement;
    } catch {
      // DuckDB's message would quote the statement.
      throw new Unverifiable('The `httpfs` extension did not accept the S3 settings.');
    } finally {
      connection.closeSync();
    }
  };
  return () => {
    giving = giving.then(give, give);
    return giving;
  };
}
