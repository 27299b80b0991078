import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { describe, expect, it } from 'vitest';
import { lakeproof, serve } from '../support/cli.ts';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
import { DATA, hasData, loadSample } from '../support/public-data.ts';

/** Each column's base columns, as `table.column` in lower case. */
async function upstreamOf(project) {
  const { columns, unparsed } = (await lakeproof(project, 'catalog --json --no-sample')).json;
  const short = (id) => id.split('.').slice(-2).join('.').toLowerCase();
  return {
    unparsed,
    upstream: Object.fromEntries(
      columns
        .filter(({ upstream }) => upstream.length > 0)
        .map(({ id, upstream }) => [short(id), upstream.map(short).sort().join(' ')]),
    ),
  };
}

async function martWith(engine, project, sql) {
  if (engine === 'duckdb') return project.duckMart(sql);
  const mart = await createMart(engine);
  if (engine !== 'postgres') await mart.run(`grant show view on ${mart.database}.* to ${mart.user}@localhost`);
  await mart.run(sql).finally(mart.end);
  return mart.connection;
}

describe.each([...SERVERS, 'duckdb'])('views in %s', (engine) => {
  it.skipIf(engine !== 'duckdb' && !services[engine])(
    'resolve through views, CTEs, subqueries, stars, unions, aggregates, windows and generated columns',
    async () => {
      const project = new Project();
      const stored = engine === 'duckdb' ? 'virtual' : 'stored';
      const mart = await martWith(
        engine,
        project,
        `create table a (id int, x int, y int); create table b (id int, z int, up int);
      create table g (pay int, last_name varchar(9), other varchar(9) default 'pay',
        yearly int generated always as (pay * 12) ${stored},
        sorted varchar(20) generated always as (replace(upper(last_name), ' ', 'other''s')) ${stored}
        ${/mysql|mariadb/.test(engine) ? ', copied varchar(9) default (lower(last_name))' : ''});
      create view joined as select a.id, x + z as total from a join b on a.id = b.id where y > 0;
      create view starred as select * from (select * from joined) inner_view;
      create view cte as with c(k, v) as (select id, sum(x) from a group by id) select v, (select max(z) from b where b.id = c.k) as most from c;
      create view both_ as select x as n from a union all select z from b;
      create view ranked as select sum(x) over (partition by y order by id) as running from a;
      create view tree as with recursive r(node, root) as (select id, z from b union all select b.up, r.root from b join r on b.id = r.node) select node, root from r`,
      );
      expect(await upstreamOf(project.configure({ connections: { mart } }))).toEqual({
        unparsed: [],
        upstream: {
          ...{
            'joined.id': 'a.id',
            'joined.total': 'a.x b.z',
            'starred.id': 'a.id',
            'starred.total': 'a.x b.z',
            'cte.v': 'a.x',
            'cte.most': 'b.z',
          },
          ...{ 'both_.n': 'a.x b.z', 'ranked.running': 'a.id a.x a.y', 'tree.node': 'b.id b.up', 'tree.root': 'b.z' },
          ...{ 'g.yearly': 'g.pay', 'g.sorted': 'g.last_name' },
          ...(/mysql|mariadb/.test(engine) && { 'g.copied': 'g.last_name' }),
        },
      });
    },
  );
});

/** Read from the views' definitions in the dumps. */
function sakilaUpstream(engine) {
  const place = {
    address: 'address.address',
    'zip code': 'address.postal_code',
    phone: 'address.phone',
    city: 'city.city',
    country: 'country.country',
  };
  const person = (table) => ({
    ...place,
    id: `${table}.${table}_id`,
    name: `${table}.first_name ${table}.last_name`,
    sid: `${table}.store_id`,
  });
  const film = {
    fid: 'film.film_id',
    title: 'film.title',
    description: 'film.description',
    category: 'category.name',
    price: 'film.rental_rate',
    length: 'film.length',
    rating: 'film.rating',
    actors: 'actor.first_name actor.last_name',
  };
  const views = {
    actor_info: {
      actor_id: 'actor.actor_id',
      first_name: 'actor.first_name',
      last_name: 'actor.last_name',
      film_info: 'category.name film.title',
    },
    customer_list: { ...person('customer'), notes: engine === 'postgres' ? 'customer.activebool' : 'customer.active' },
    staff_list: person('staff'),
    film_list: film,
    nicer_but_slower_film_list: film,
    sales_by_film_category: { category: 'category.name', total_sales: 'payment.amount' },
    sales_by_store: {
      store: 'city.city country.country',
      manager: 'staff.first_name staff.last_name',
      total_sales: 'payment.amount',
    },
  };
  return Object.fromEntries(
    Object.entries(views).flatMap(([view, columns]) =>
      Object.entries(columns).map(([column, sources]) => [`${view}.${column}`, sources]),
    ),
  );
}

describe.skipIf(!hasData)('the public samples', () => {
  it.skipIf(!services.postgres || !services.mysql).each(['postgres', 'mysql'])(
    "Sakila's seven views in %s",
    async (engine) => {
      const mart = await loadSample('sakila', engine);
      if (engine === 'mysql') await mart.run(`grant show view on ${mart.database}.* to ${mart.user}@localhost`);
      await mart.end();
      expect(await upstreamOf(new Project().configure({ connections: { mart: mart.connection } }))).toEqual({
        unparsed: [],
        upstream: sakilaUpstream(engine),
      });
    },
  );

  async function traced(source, column) {
    const project = new Project();
    project.configure({
      connections: { mart: await project.duckMart('create schema public') },
      lineage: [{ ...source, connection: 'mart' }],
    });
    const { upstream, unparsed } = (await lakeproof(project, `lineage ${column} --json`)).json;
    return {
      upstream: upstream.map((step) => step.column.replace('mart.public.', '')),
      unparsed: unparsed.map(({ origin }) => origin.split(/[. ]/).at(-1)),
    };
  }

  it('dbt manifests, with and without compiled SQL', async () => {
    const manifest = (version) => ({ dbt: join(DATA, `dbt/jaffle_shop-dbt${version}/manifest.json`) });
    expect((await traced(manifest('1.3'), 'public.orders.amount')).upstream).toEqual([
      'stg_payments.amount',
      'raw_payments.amount',
    ]);
    expect(await traced(manifest('1.8'), 'public.customers.first_order')).toEqual({
      upstream: ['stg_orders.order_date', 'raw_orders.order_date'],
      unparsed: expect.arrayContaining(['orders']),
    });
  });

  it("Marquez's events", async () => {
    const { upstream } = await traced(
      { openlineage: join(DATA, 'marquez-events/events.json') },
      'public.orders_7_days.restaurant_id',
    );
    expect(upstream[0]).toBe('menus.restaurant_id');
  });

  it("the export is valid against OpenLineage's schemas, and reads back", async () => {
    const project = new Project();
    const mart = await project.duckMart('create table a (x int); create view v as select x + 1 as y from a');
    const events = (await lakeproof(project.configure({ connections: { mart } }), 'lineage --openlineage --json')).json;
    const ajv = addFormats(new Ajv({ strict: false }));
    const folder = join(DATA, 'openlineage/spec');
    for (const file of readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.json')))
      ajv.addSchema(JSON.parse(readFileSync(join(folder, file), 'utf8')));
    const [event] = events;
    const facet = event.outputs[0].facets.columnLineage;
    expect([
      ajv.validate(event.schemaURL, event),
      ajv.validate(facet._schemaURL, facet),
      ajv.validate(event.schemaURL, {}),
    ]).toEqual([true, true, false]);
    expect(
      (await traced({ openlineage: project.write('events.json', JSON.stringify(events)) }, 'v.y')).upstream,
    ).toEqual(['mart.main.a.x']);
  });
});

it('follows ETL scripts, foreign keys and pairs, and lists what it cannot follow', async () => {
  const project = new Project();
  const mart = await project.duckMart(
    'create table raw (id int primary key, amount int); create table fact (raw_id int references raw (id), cents int)',
  );
  await project.parquet('fact.parquet', 'select 1 as raw_id, 1 as cents');
  project.write(
    'etl/1.sql',
    "create table stage as select id, amount * 100 as c from raw;\nselect from from;\ninsert into fact select * from stage;\ncopy fact from 'f.csv';\n",
  );
  project.configure({
    connections: { mart },
    compare: [{ source: 'mart.fact', target: 'lake.*' }],
    lineage: [
      { sql: 'etl', connection: 'mart' },
      { dbt: 'absent.json', connection: 'mart' },
    ],
  });
  const { upstream, downstream, unparsed } = (await lakeproof(project, 'lineage fact.cents --json')).json;
  expect(upstream).toEqual([
    { column: 'mart.main.stage.c', kind: 'sql', depth: 1 },
    { column: 'mart.main.raw.amount', kind: 'sql', depth: 2 },
  ]);
  expect(downstream).toEqual([{ column: 'lake.fact.cents', kind: 'pair', depth: 1 }]);
  expect(unparsed.map(({ origin }) => origin.split('/').at(-1))).toEqual(['1.sql', '1.sql', 'absent.json']);
  expect((await lakeproof(project, 'lineage raw.id')).stdout).toContain('mart.main.fact.raw_id  (foreign key)');
  expect((await lakeproof(project, 'lineage mart.main.fact.*')).stderr).toContain('Name one of them');
});

it.skipIf(!services.temporal)('a consumer is ready, or blocked by named tables', async () => {
  const project = new Project();
  const mart = await project.duckMart(`create table good as select 1 as id; create table bad as select 1 as id;
    create view fine as select id from good; create view filtered as select id from fine where id in (select id from bad)`);
  await project.parquet('good.parquet', 'select 1 as id');
  await project.parquet('bad.parquet', 'select 2 as id');
  const reports = { close: ['mart.fine', 'mart.absent'] };
  await serve(
    project.configure({
      connections: { mart },
      compare: [{ source: 'mart.*', target: 'lake.*' }],
      reports,
      cutover: { clean_cycles: 1, min_days: 1 },
    }),
  );
  await lakeproof(project, 'start sales');
  await lakeproof(project, 'run sales --wait');
  const { status, json } = await lakeproof(project, 'readiness --json');
  expect([status, json.consumers]).toEqual([
    1,
    [
      {
        consumer: 'mart.main.filtered',
        ready: false,
        blockedBy: [{ table: 'mart.main.bad', why: 'different in the latest cycle' }],
      },
      { consumer: 'mart.main.fine', ready: true, blockedBy: [] },
      {
        consumer: 'close',
        ready: false,
        blockedBy: [{ table: 'mart.absent', why: 'the latest cycle did not compare it' }],
      },
    ],
  ]);
});
