import { Project } from './project.ts';
import { until } from './waiting.ts';

export const MARKUP = '<img src=x onerror=alert(1)>';

/**
 * The lake calls `customers` and its columns otherwise, and has the cities of `stores` in capitals. Of `products` it has
 * one column more. One column's name is markup.
 */
export async function renamedLake() {
  const project = new Project();
  const rows = {
    customers: `select i::int as id, 'Firm ' || md5(i::text) as "${MARKUP}", (i * 37)::int as cust_no from range(1, 61) r(i)`,
    stores: "select i::int + 500 as id, 'Town ' || chr(97 + i::int) as city from range(20) r(i)",
    products: 'select i::int + 900 as id, (i * 11)::int as weight from range(30) r(i)',
  };
  const tables = Object.entries(rows).map(
    ([name, query]) => `create table ${name} as ${query}; alter table ${name} add primary key (id);`,
  );
  const mart = await project.duckMart(tables.join(''));
  await project.parquet(
    'dim_client.parquet',
    `select id, "${MARKUP}" as firm, cust_no as customer_number from (${rows.customers})`,
  );
  await project.parquet('stores.parquet', `select id, upper(city) as city from (${rows.stores})`);
  await project.parquet('products.parquet', `select *, 'run 7' as etl_batch from (${rows.products})`);
  return project.configure({ connections: { mart }, compare: [{ source: 'mart.*', target: 'lake.*' }] });
}

/** Has the server look for suggestions, and returns its answer once it has ended. */
export async function searched(api, table?) {
  const path = '/migrations/sales/suggestions';
  const begun = await api(`${path}/search`, { table });
  if (begun.status !== 200) throw new Error(begun.body.error);
  return until(async () => {
    const { body } = await api(table ? `${path}?${new URLSearchParams({ table })}` : path);
    return body.state !== 'running' && body;
  });
}
