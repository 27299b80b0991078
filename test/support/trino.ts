import { request } from 'node:http';
import { text } from 'node:stream/consumers';

const HEADERS = {
  'X-Trino-User': 'admin',
  'X-Trino-Time-Zone': 'UTC',
  'X-Trino-Client-Capabilities': 'PARAMETRIC_DATETIME',
};

function send(url, method, body) {
  return new Promise((resolve, reject) => {
    request(url, { method, headers: HEADERS, agent: false }, (response) => resolve(text(response)))
      .on('error', reject)
      .end(body);
  });
}

/**
 * Runs one statement as an administrator, sharing no code with the product, and gives its rows as objects.
 * JSON rounds a BIGINT beyond 2^53, such as a snapshot id: cast it to varchar.
 */
export async function runOnTrino({ port }, sql) {
  const rows = [];
  for (let page = JSON.parse(await send(`http://127.0.0.1:${port}/v1/statement`, 'POST', sql)); ; ) {
    if (page.error) throw new Error(`${page.error.message}\nin: ${sql.slice(0, 500)}`);
    for (const row of page.data ?? [])
      rows.push(Object.fromEntries(page.columns.map(({ name }, at) => [name, row[at]])));
    if (!page.nextUri) return rows;
    page = JSON.parse(await send(page.nextUri, 'GET'));
  }
}

export async function createCatalog(trino, name, connector, properties) {
  const list = Object.entries(properties).map(([key, value]) => `"${key}" = '${value}'`);
  await runOnTrino(trino, `CREATE CATALOG ${name} USING ${connector} WITH (${list.join(', ')})`);
  return name;
}

/** Shows a PostgreSQL mart of `createMart` through Trino, as its reader, in a catalog named like its database. */
export function attachPostgres(services, mart, { name = mart.database, ...properties } = {}) {
  return createCatalog(services.trino, name, 'postgresql', {
    'connection-url': `jdbc:postgresql://127.0.0.1:${services.postgres.port}/${mart.database}?sslmode=disable`,
    'connection-user': mart.user,
    'connection-password': mart.password,
    'unsupported-type-handling': 'CONVERT_TO_VARCHAR',
    ...properties,
  });
}

/** The same for MySQL. */
export function attachMysql(services, mart) {
  return createCatalog(services.trino, mart.database, 'mysql', {
    'connection-url': `jdbc:mysql://127.0.0.1:${services.mysql.port}?sslMode=REQUIRED`,
    'connection-user': mart.user,
    'connection-password': mart.password,
  });
}

/** A connection for a config, as a user who may only read. */
export function trinoConnection({ port }, catalog, schema, settings = {}) {
  return { type: 'trino', url: `trino://reader@127.0.0.1:${port}/${catalog}/${schema}`, ...settings };
}
