import { describe, expect, it } from 'vitest';
import { compareTable } from '../../activities/compare.ts';
import { selftestTable } from '../../activities/selftest.ts';
import { Home } from '../../app/home.ts';
import { planLocally } from '../../app/local-cycle.ts';
import { withResources } from '../../app/resources.ts';
import { loadConfig } from '../../config/load.ts';
import { services } from '../support/marts.ts';
import { duck, messagesOf, Project } from '../support/project.ts';
import { exportToLake, hasData, loadSample } from '../support/public-data.ts';
import { byName, found, projectOf } from './compared.ts';

const verdicts = (tables) => Object.fromEntries(Object.entries(tables).map(([name, { verdict }]) => [name, verdict]));

/** Runs a step on one table's work, as a worker would get it from the store. */
function onWorker(project, name, step) {
  const [config, signal] = [loadConfig(project.configFile), new AbortController().signal];
  return withResources(new Home(project.configFile), async (resources) => {
    const { work } = await planLocally(config, resources, { signal });
    const own = JSON.parse(JSON.stringify(work.find(({ pair }) => pair.source.name === name)));
    return step(own, config, resources, signal);
  });
}

const digestOf = (project, name) =>
  onWorker(project, name, async (work, config, resources, signal) => {
    return (await compareTable(work, config, resources, { full: true, signal })).rulesDigest;
  });

describe('a dimension with a natural key', () => {
  const mart = `create table dim as from (values (1, 'a'), (2, 'b'), (3, 'c')) x(sk, code);
    create table fact as from (values (10, 1), (11, 2), (12, 3), (13, null)) x(id, sk)`;
  const dim = "from (values (2, 'a'), (3, 'b'), (1, 'c')) x(sk, code)";
  const fact = (rows) => `from (values ${rows}) x(id, sk)`;
  const right = fact('(10, 2), (11, 3), (12, 1), (13, null)');
  const entries = {
    dim: { surrogate: 'sk', key: ['code'] },
    fact: { key: ['id'], columns: { sk: { references: 'dim' } } },
  };

  it('makes renumbered references equal, and old numbers that were left in the lake different', async () => {
    const { check, load } = await projectOf(mart, { dim, fact: right });
    const tables = await check(entries);
    expect(verdicts(tables)).toEqual({ dim: 'equal', fact: 'equal' });
    expect([tables.dim.findings, tables.fact.findings]).toEqual([[], []]);
    expect(tables.dim.applied).toEqual(['sk: surrogate']);
    expect(tables.fact.applied).toEqual(['sk: references: mart.main.dim (sk: surrogate; key: code)']);

    await load({ fact: fact('(10, 1), (11, 2), (12, 3), (13, null)') });
    for (const more of [{ strategy: 'fingerprint' }, { key: [] }, { sample: { size: 4 } }])
      expect((await check({ ...entries, fact: { ...entries.fact, ...more } })).fact.verdict).toBe('different');
  });

  it('tells NULL, a stand-in for it and an unmapped key apart', async () => {
    const { check } = await projectOf(`${mart}; insert into fact values (14, 9)`, {
      dim,
      fact: fact('(10, null), (11, 3), (12, 1), (13, -1), (14, 9)'),
    });
    const strict = (await check(entries)).fact;
    expect(strict.changedCells).toEqual({ sk: 3 });
    expect(found(strict, 'keys')).toEqual([
      ['unmapped_reference_in_mart', 'sk', 1],
      ['unmapped_reference_in_lake', 'sk', 2],
    ]);
    const columns = { sk: { references: 'dim', null_values: ['-1'] } };
    const lenient = (await check({ ...entries, fact: { key: ['id'], columns } })).fact;
    expect(lenient.changedCells).toEqual({ sk: 2 });
    expect(lenient.applied).toContain('sk: null_values: ["-1"]');
  });

  it('reports ambiguous and unmapped keys, and maps none of them', async () => {
    const { check } = await projectOf(mart, {
      dim: "from (values (2, 'a'), (4, 'a'), (3, 'b'), (3, 'x')) x(sk, code)",
      fact: right,
    });
    const tables = await check(entries);
    expect(found(tables.dim, 'keys')).toEqual([
      ['unmapped_in_mart', 'sk', 1],
      ['ambiguous_in_lake', 'sk', 4],
      ['unmapped_in_lake', 'sk', 1],
    ]);
    expect(tables.fact.changedCells).toEqual({ sk: 3 });
  });

  it('counts copies of a row without a key, in any order', async () => {
    const copies = (sk, order) => `select i % 7 as id, ${sk} as sk from range(30000) r(i) order by ${order}`;
    const { check } = await projectOf(`${mart}; create or replace table fact as ${copies('i % 3 + 1', 'i')}`, {
      dim,
      fact: copies('(if(i < 2, i + 1, i) + 1) % 3 + 1', 'hash(i)'),
    });
    const { rows } = (await check({ ...entries, fact: { ...entries.fact, key: [] } })).fact;
    expect(rows).toEqual({ source: 30_000, target: 30_000, missing: 2, extra: 2, changed: 0 });
  });

  it('does not reuse rows whose key map has changed under them', async () => {
    const { check, load } = await projectOf(mart, { dim, fact: right });
    expect((await check(entries, {}, { reuseFromBytes: 0 })).fact.verdict).toBe('equal');
    await load({ dim: "from (values (3, 'a'), (2, 'b'), (1, 'c')) x(sk, code)" });
    const tables = await check(entries, {}, { reuseFromBytes: 0 });
    expect([tables.dim.verdict, tables.fact.changedCells]).toEqual(['equal', { sk: 2 }]);
  });

  it('maps numbers to hashes in text files, with one connection for each side', async () => {
    const { project, mart: connection } = await projectOf(mart, {});
    project.write('lake/dim.csv', 'dim_key,code\n9f,a\n07,b\n7,c\n');
    project.write('lake/fact.csv', 'id,sk\n10,9f\n11,07\n12,7\n13,\n');
    const report = await project.check({
      connections: {
        mart: { ...connection, max_connections: 1 },
        lake: { type: 'files', path: 'lake', max_connections: 1 },
      },
      compare: [
        { source: 'mart.fact', target: 'lake.fact', ...entries.fact },
        { source: 'mart.dim', target: 'lake.dim', ...entries.dim, columns: { sk: { target: 'dim_key' } } },
      ],
    });
    expect(verdicts(byName(report))).toEqual({ dim: 'equal', fact: 'equal' });
  });

  it('refuses what it cannot do soundly, and says why', async () => {
    const { check } = await projectOf(mart, { dim, fact: right });
    const refusal = async (ofFact, ofDim = {}) => {
      const { fact: table } = await check({ dim: { ...entries.dim, ...ofDim }, fact: { ...entries.fact, ...ofFact } });
      return `${table.verdict}: ${messagesOf(table)}`;
    };
    expect(await refusal({ lag: '1m' })).toMatch(/^unverified: `lag` cannot be used/);
    expect(await refusal({ watermark: 'id' })).toMatch(/^unverified: `watermark` cannot be used/);
    expect(await refusal({ columns: { sk: { references: 'dimm' } } })).toMatch(/^unverified.*Did you mean `dim`/);
    expect(await refusal({ columns: { sk: { references: 'dim', tolerance: 1 } } })).toMatch(/`tolerance` cannot apply/);
    expect(await refusal({}, { key: ['sk'] })).toMatch(
      /sk references mart.main.dim. `surrogate` needs a natural `key`/,
    );
    expect(await refusal({}, { surrogate: 'skk' })).toMatch(/`surrogate` names skk/);
  });

  it('is seen by the selftest', async () => {
    const { project, check } = await projectOf(mart, { dim, fact: right });
    await check(entries);
    const { trials, problem } = await onWorker(project, 'fact', selftestTable);
    expect(problem).toBeUndefined();
    const outcomes = trials.filter(({ column }) => column === 'sk').map(({ outcome }) => outcome);
    expect(new Set(outcomes)).toEqual(new Set(['caught']));
  });
});

it('follows chains of dimensions, self-references, references in a key and declared foreign keys', async () => {
  const { check, load } = await projectOf(
    `create table country (id int primary key, code text not null unique);
    create table city (id int primary key, country int references country, label text, twin int);
    create table port (city int primary key references city);
    create table sales (port int references port, day int, units int, primary key (port, day));
    insert into country values (1, 'fr'), (2, 'us');
    insert into city values (1, 1, 'Paris', 2), (2, 2, 'Paris', 1), (3, 2, 'Rome', null);
    insert into port values (1), (2);
    insert into sales values (1, 1, 5), (2, 1, 7)`,
    {
      country: "from (values (2, 'fr'), (1, 'us')) x(id, code)",
      city: "from (values (3, 2, 'Paris', 1), (1, 1, 'Paris', 3), (2, 1, 'Rome', null)) x(id, country, label, twin)",
      port: 'from (values (3), (1)) x(city)',
      sales: 'from (values (3, 1, 5), (1, 1, 7)) x(port, day, units)',
    },
  );
  const city = { surrogate: 'id', key: ['country', 'label'], columns: { twin: { references: 'city' } } };
  const entries = { country: { surrogate: 'id' }, city };
  expect(Object.values(await check(entries)).map((table) => [table.verdict, messagesOf(table)])).toEqual(
    Array(4).fill(['equal', '']),
  );
  await load({
    city: "from (values (3, 2, 'Paris', 2), (1, 1, 'Paris', 3), (2, 1, 'Rome', null)) x(id, country, label, twin)",
    sales: 'from (values (3, 1, 7), (1, 1, 5)) x(port, day, units)',
  });
  const tables = await check(entries);
  expect([tables.city.changedCells, tables.sales.changedCells]).toEqual([{ twin: 1 }, { units: 2 }]);
  const circular = await check({ ...entries, city: { ...city, key: ['twin', 'label'] } });
  expect(messagesOf(circular.sales)).toMatch(/holds a reference to itself/);
});

it('finds overlapping versions, and lets ranges touch', async () => {
  const rows = (
    shift,
    end,
  ) => `select sk + ${shift} as sk, code, valid_from::date as valid_from, valid_to::date as valid_to from (values
    (1, 'a', '2020-01-01', '2021-01-01'), (2, 'a', '2021-01-01', null),
    (3, 'b', '2020-01-01', ${end}), (4, 'b', '2020-06-01', '2020-07-01'), (5, 'b', '2020-08-01', 'infinity')
  ) x(sk, code, valid_from, valid_to)`;
  const { check } = await projectOf(`create table dim as ${rows(0, "'2020-06-02'")}`, { dim: rows(100, 'null') });
  const dim = { surrogate: 'sk', key: ['code', 'valid_from'] };
  expect(found((await check({ dim })).dim, 'keys')).toEqual([
    ['overlap_in_mart', 'sk', 1],
    ['overlap_in_lake', 'sk', 2],
  ]);
  const off = (await check({ dim: { ...dim, validity: false } })).dim;
  expect([found(off, 'keys'), off.applied]).toEqual([[], ['validity: false', 'sk: surrogate']]);
});

it('`match` supplies a key map that a lead must accept, and that lapses when a fuzzy pair changes', async () => {
  const word = (salt) => `translate(left(md5(i || '${salt}'), 9), '0123456789', 'ghijklmnop')`;
  const people = (rows, id, typos = '-1') => `select ${id} as id, ${word('g')} || if(i in (${typos}), 'x', '') as given,
    ${word('s')} as surname, ${word('t')} as street from range(${rows}) r(i)`;
  const orders = (id) => `select i as n, ${id} as person from range(60) r(i)`;
  const { project, check, load } = await projectOf(
    `create table people as ${people(60, 'i')}; create table orders as ${orders('i')}`,
    {
      people: people(60, '1000 - i', '7'),
      orders: orders('1000 - i'),
    },
  );
  const entries = {
    people: { surrogate: 'id', match: { columns: ['given', 'surname', 'street'] } },
    orders: { key: ['n'], columns: { person: { references: 'people' } } },
  };
  const tables = await check(entries, {}, { reveal: true });
  expect([tables.people.changedCells, tables.orders.verdict]).toEqual([{ given: 1 }, 'consistent']);
  const { fuzzyPairs } = tables.people;
  expect(fuzzyPairs).toMatchObject({ count: 1, weakest: [{ source: '7', target: '993' }] });
  for (const table of Object.values(tables)) expect(table.applied.join()).toContain(fuzzyPairs.digest);

  const accepted = await digestOf(project, 'orders');
  await project.duckMart(`create or replace table people as ${people(61, 'i')}`);
  await load({ people: people(61, '1000 - i', '7') });
  expect(await digestOf(project, 'orders')).toBe(accepted);
  await load({ people: people(61, '1000 - i', '8') });
  expect(await digestOf(project, 'orders')).not.toBe(accepted);

  await load({ people: people(59, '1000 - i') });
  const short = await check(entries);
  expect(found(short.people, 'keys')).toContainEqual(['unmapped_in_mart', 'id', 2]);
  expect(short.orders.changedCells).toEqual({ person: 1 });
});

it.skipIf(!hasData || !services.postgres)(
  'Sakila with renumbered customers is equal, until a payment moves',
  async () => {
    const mart = await loadSample('sakila', 'postgres');
    const project = new Project();
    try {
      await exportToLake(mart, project);
      const rewrite = async (table, customer) => {
        const copy = `${project.folder}/${table}.parquet`;
        await duck(`copy (from '${project.lake}/${table}.parquet') to '${copy}'`);
        await project.parquet(`${table}.parquet`, `select * replace (${customer} as customer_id) from '${copy}'`);
      };
      for (const table of ['customer', 'payment', 'rental']) await rewrite(table, '600 - customer_id');
      const compare = [
        { source: 'mart.public.customer', target: 'lake.customer', surrogate: 'customer_id', key: ['email'] },
        { source: 'mart.public.payment', target: 'lake.payment', columns: { customer_id: { references: 'customer' } } },
        { source: 'mart.public.rental', target: 'lake.rental' },
      ];
      const before = byName(await project.check({ connections: { mart: mart.connection }, compare }));
      expect(verdicts(before)).toEqual({ customer: 'equal', payment: 'equal', rental: 'equal' });
      expect(before.payment.rows.source).toBe(16_049);

      await rewrite('payment', 'if(payment_id = 100, 1, customer_id)');
      const { payment } = byName(await project.check());
      expect(payment).toMatchObject({ verdict: 'different', rows: { changed: 1, missing: 0, extra: 0 } });
      expect(payment.examples).toMatchObject([{ key: { payment_id: '100' }, column: 'customer_id', target: '1' }]);
    } finally {
      await mart.end();
    }
  },
);
