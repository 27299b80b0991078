import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

import Fastify from 'fastify';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { keepingAlive } from '../../app/api/long-requests.ts';
import { ServerClient } from '../../app/cli/client.ts';
import { Refusal } from '../../app/errors.ts';
import { planSql } from '../../app/reports/reload-plan.ts';
import { lakeproof } from '../support/cli.ts';
import { estate, WILDCARD } from '../support/estate.ts';
import { column, IcebergWriter } from '../support/iceberg-writer.ts';
import { duck } from '../support/project.ts';
import { until } from '../support/waiting.ts';
import { handover } from './pipeline.ts';

const PEOPLE = "select range as id, 'zq' || range || '@example.com' as email, 'Note ' || range as note from range(200)";
const numbers = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
const idsOf = ({ lines }) => lines.map(({ key }) => Number(key.id)).sort((a, b) => a - b);

/** After one cycle. `tables` gives each one's rows in the mart and in the lake. */
async function differing(tables, entry = {}, config = {}) {
  const own = await estate([], { compare: [{ ...WILDCARD, key: ['id'], ...entry }], ...config });
  for (const [name, [mart, lake]] of Object.entries(tables)) {
    await own.project.duckMart(mart.startsWith('create') ? mart : `create table ${name} as ${mart}`);
    await own.load(name, lake);
  }
  await own.cycle(0);
  const all = (await own.read('/findings?limit=1000')).items;
  const idOf = (wanted) => all.find((one) => Object.entries(wanted).every(([name, value]) => one[name] === value)).id;
  const refusalOf = (id, person = 'engineer') => own.api(person, `/findings/${id}/differences`, {});
  return { ...own, idOf, refusalOf };
}

async function listening(server) {
  onTestFinished(() => server.close());
  return server.listen({ host: '127.0.0.1', port: 0 });
}

const DAMAGED = `select id, if(id between 50 and 59, 'x' || email, email) as email,
  case when id < 30 then upper(note) when id < 40 then 'other' else note end as note from (${PEOPLE}) where id < 190`;

describe('the rows of a finding', () => {
  it('are those of `--differences` with its kind, column and cause, and reading them changes nothing', async () => {
    const own = await differing({ t: [PEOPLE, DAMAGED] });
    const { project, store } = own;
    const contents = async () => {
      const tables = ['findings', 'observations', 'standings', 'cycles'];
      const rows = await Promise.all(tables.map((name) => store.database.selectFrom(name).selectAll().execute()));
      const reuse = join(project.folder, '.lakeproof/reuse');
      return [rows, existsSync(reuse) && readdirSync(reuse).map((name) => readFileSync(join(reuse, name)))];
    };
    const before = await contents();
    const cased = await handover(own, own.idOf({ cause: 'letter_case' }));
    expect(idsOf(cased)).toEqual(numbers(0, 30));
    expect(idsOf(await handover(own, own.idOf({ column: 'note', cause: undefined })))).toEqual(numbers(30, 40));
    const personal = await handover(own, own.idOf({ column: 'email' }));
    expect(idsOf(personal)).toEqual(numbers(50, 60));
    expect(JSON.stringify(personal)).not.toMatch(/zq\d/);
    expect(await contents()).toEqual(before);
    expect(await own.audit('differences')).toHaveLength(3);
    expect((await own.refusalOf(1, 'viewer')).status).toBe(403);
    expect((await cased.download('csv', 'lead')).statusCode).toBe(404);

    const env = { LAKEPROOF_URL: await listening(own.server), LAKEPROOF_TOKEN: own.tokens.engineer };
    const run = (words) => lakeproof(project, `differences sales --finding ${personal.finding} ${words}`, { env });
    const read = (name) => readFileSync(join(project.folder, name), 'utf8');
    const [csv, parquet, unknown] = await Promise.all([
      run('--out rows.csv'),
      run('--out rows.parquet --plan plan.json --json'),
      run('--out rows.txt'),
      lakeproof(project, 'check --differences all.csv'),
    ]);
    expect(csv).toMatchObject({ status: 0, stdout: expect.stringContaining('Wrote 10 rows to rows.csv.') });
    const [header, ...everyRow] = read('all.csv').trimEnd().split('\n');
    const ofEmail = everyRow.filter((line) => line.includes(',email,'));
    expect(read('rows.csv').trimEnd().split('\n').sort()).toEqual([header, ...ofEmail].sort());
    expect(read('rows.reload.sql')).toContain('SELECT * FROM "main"."t" WHERE "id" BETWEEN 50 AND 59;');
    expect(parquet.json).toMatchObject({ rows: 10, file: 'rows.parquet', planFile: 'plan.json' });
    expect(JSON.parse(read('plan.json')).plan.steps[0].rows).toEqual({ source: 10, target: 10 });
    expect(await duck(`from '${join(project.folder, 'rows.parquet')}'`)).toEqual(
      personal.lines.map((line) => ({ ...line, key: JSON.stringify(line.key) })),
    );
    expect(unknown).toMatchObject({ status: 2, stderr: expect.stringContaining('--out file must end in') });

    own.project.write('own.reload.sql', 'SELECT 1;');
    const [foreign, moved] = await Promise.all([
      run('--out own.csv'),
      lakeproof(project, `differences sales --finding ${cased.finding} --out rows.csv --plan plan.json`, { env }),
    ]);
    expect(foreign).toMatchObject({ status: 2, stderr: expect.stringContaining('not a plan that Lakeproof wrote') });
    expect(read('own.reload.sql')).toBe('SELECT 1;');
    expect(moved.stdout).toContain('Removed rows.reload.sql, which was another finding’s plan.');
    expect(JSON.parse(read('plan.json')).finding).toBe(cased.finding);

    await own.load('t', PEOPLE);
    expect(await run('--out none.csv')).toMatchObject({ status: 1, stderr: expect.stringContaining('is gone') });
    expect(readdirSync(project.folder).filter((name) => name.includes('none'))).toEqual([]);
    expect((await own.refusalOf(personal.finding)).body.error).toMatch(/Run a cycle to record that.$/);
    await own.cycle(1);
    expect((await own.refusalOf(personal.finding)).body.error).toMatch(/fault. It is recorded as fixed already.$/);
  });

  it('are refused where they have another cause now, cannot be read, or never were', async () => {
    const own = await differing({ t: [PEOPLE, `select *, 1 as added from (${DAMAGED})`] });
    const id = own.idOf({ cause: 'letter_case' });
    const refused = async (status, text, finding = id) =>
      expect(await own.refusalOf(finding)).toMatchObject({ status, body: { error: expect.stringContaining(text) } });
    await refused(409, 'has no rows', own.idOf({ check: 'schema' }));
    await refused(404, 'There is no finding', 99);
    await own.load('t', `select * replace (note || ' ' as note) from (${PEOPLE})`);
    await refused(409, 'another cause');
    await own.load('t', `from (${PEOPLE}) where id > 0`);
    await refused(409, 'differs in other ways');
    own.project.write('lake/t.parquet', 'no Parquet');
    await refused(400, 'is unverified now');
    await own.load('t', DAMAGED);
    const later = (hours) => `${String((new Date().getUTCHours() + hours) % 24).padStart(2, '0')}:00`;
    own.configure({ connections: { lake: { type: 'files', path: 'lake', hours: `${later(3)}-${later(4)} UTC` } } });
    await refused(400, 'hours');
  });

  it('are all given where a cycle saw only a sample, and under the business date of that cycle', async () => {
    const rows = "select range as id, date '2025-01-01' + range::int // 100 as day, 1 as v from range(400)";
    const ready = (table) => ({ type: 'duckdb', path: 'mart.duckdb', ready: `select max(day) from ${table}` });
    const own = await differing(
      { t: [rows, `from (${rows}) where id % 2 = 0`], done: Array(2).fill("select 1 as id, date '2025-01-02' as day") },
      { where: 'day <= :as_of', sample: { size: 20 } },
      { connections: { mart: ready('done') } },
    );
    await own.project.duckMart("update done set day = '2025-01-03'");
    const read = await handover(own, own.idOf({ check: 'sample', kind: 'missing' }));
    expect(idsOf(read)).toEqual(numbers(0, 200).filter((id) => id % 2 === 1));
    expect(read.plan.steps[0].where.source).toContain('2025-01-02');
    expect((await own.api('lead', '/reveal', { table: 'mart.main.t', reason: 'r' })).status).toBe(200);
  });

  it('are given for totals, rules and orphans, from either end of the foreign key', async () => {
    const lines = 'select range as id, range % 20 as parent, 5 as amount, 1 as other from range(100)';
    const compare = [
      { ...WILDCARD },
      { source: 'mart.line', totals: { sum: ['amount'] }, rules: [{ range: { column: 'amount', min: 0 } }] },
    ];
    const own = await differing(
      {
        head: [
          `create table head (id int primary key, email text); insert into head select id, email from (${PEOPLE})`,
          `select id, email from (${PEOPLE}) where id >= 3`,
        ],
        line: [
          `create table line (id int primary key, parent int references head, amount int, other int); insert into line ${lines}`,
          `select * replace (if(id between 40 and 59, -1, amount) as amount, if(id = 7, 0, other) as other) from (${lines})`,
        ],
      },
      {},
      { compare },
    );
    const total = await handover(own, own.idOf({ check: 'totals' }));
    expect([idsOf(total), total.plan.steps.length]).toEqual([numbers(40, 60), 1]);
    const broken = await handover(own, own.idOf({ check: 'rules', column: 'amount' }));
    expect([idsOf(broken), broken.plan]).toEqual([numbers(40, 60), undefined]);
    expect(broken.lines[0]).toMatchObject({ kind: 'violation', column: 'amount', key: { amount: '-1' } });
    const orphans = await handover(own, own.idOf({ check: 'rules', table: 'mart.main.head' }));
    expect(orphans.table).toBe('mart.main.line');
    expect(idsOf(orphans)).toEqual(numbers(0, 100).filter((id) => id % 20 < 3));

    const env = { LAKEPROOF_URL: await listening(own.server), LAKEPROOF_TOKEN: own.tokens.engineer };
    const leavesPlan = async ({ finding }) => {
      const { status } = await lakeproof(own.project, `differences sales --finding ${finding} --out same.csv`, { env });
      return [status, existsSync(join(own.project.folder, 'same.reload.sql'))];
    };
    expect(await leavesPlan(total)).toEqual([0, true]);
    expect(await leavesPlan(broken)).toEqual([0, false]);
  });

  it.each([[['id']], [undefined]])('of a total include what tolerances let through, with the key %s', async (key) => {
    const rows = 'select range as id, range % 3 as g, 100 as amount, 1 as other from range(100)';
    const damaged = `select id, g + (id = 60)::int as g, amount + (id = 50)::int as amount, other + (id = 70)::int as other
      from (${rows}) where id <> 1`;
    const entry = {
      key,
      totals: { by: ['g'], sum: ['amount'] },
      columns: { g: { tolerance: 5 }, amount: { tolerance: 5 }, other: { tolerance: 5 } },
    };
    const own = await differing({ t: [rows, damaged] }, entry);
    const total = await handover(own, own.idOf({ check: 'totals' }));
    expect([...new Set(idsOf(total))]).toEqual([1, 50, 60]);
    expect(total.plan.steps.map(({ rows: { source } }) => source)).toEqual([1, 1, 1]);
  });

  it('are reloaded in a filtered change log without removing a key that is not loaded again', async () => {
    const tickets = (id) => `select ${id} as id, range as n, if(range % 2 = 1, 'open', 'closed') as st from range(600)`;
    // Every key was once open. Of those that still are, every second is lost, and 3 is wrongly closed.
    const tables = (id) => [
      `select id, st from (${tickets(id)})`,
      `select id, if(pos = 1, 'open', if(n = 3, 'closed', st)) as st, pos from (${tickets(id)}), range(1, 3) v(pos)
       where n % 4 <> 1`,
    ];
    const own = await differing(
      { plain: tables('range'), masked: tables("'zq' || range || '@example.com'") },
      { latest_by: 'pos', where: "st = 'open'" },
    );
    const carriedOut = async (name) => {
      const { plan } = await handover(own, own.idOf({ table: `mart.main.${name}`, kind: 'missing' }));
      const [mart, log] = tables(name === 'plain' ? 'range' : "'zq' || range || '@example.com'");
      const selected = (rows, side) =>
        duck(`select id from (${rows}) where ${plan.steps.map(({ where }) => `(${where[side]})`).join(' or ')}`);
      const [loaded, removed] = await Promise.all([selected(mart, 'source'), selected(log, 'target')]);
      expect(plan.steps.reduce((sum, { rows }) => sum + rows.target, 0)).toBe(removed.length);
      return { loaded: loaded.length, removed: removed.map(({ id }) => Number(id)), notes: plan.notes.join() };
    };
    expect(await carriedOut('plain')).toMatchObject({ loaded: 151, removed: [3, 3] });
    expect(await carriedOut('masked')).toEqual({
      loaded: 300,
      removed: [],
      notes: expect.stringContaining('Remove nothing'),
    });
  });

  it('are reloaded by partition where that follows from a date key, or from a time in another zone', async () => {
    const own = await estate([], {
      compare: [
        { ...WILDCARD, key: ['id'] },
        { source: 'mart.zoned', columns: { day: { timezone: 'Asia/Tokyo' } } },
      ],
    });
    const rows = "select range as id, timestamp '2024-01-01 12:00' + to_days(range::int) as t from range(91)";
    const days = {
      keyed: Array(2).fill("strftime(t, '%Y%m%d')::int"),
      zoned: ['t', 't - interval 9 hour'],
    };
    for (const [name, [mart, lake]] of Object.entries(days)) {
      await own.project.duckMart(`create table ${name} as select id, ${mart} as day from (${rows})`);
      const kept = `select id, ${lake} as day, strftime(t, '%Y-%m') as p from (${rows}) where month(t) <> 2`;
      await own.project.parquet(name, kept, 'PARTITION_BY p');
    }
    await own.cycle(0);
    const steps = [];
    for (const { id, cause } of await own.findings())
      if (cause === 'missing_partition') steps.push(...(await handover(own, id)).plan.steps);
    expect(steps.map(({ partition, where }) => [partition, where.source]).sort()).toEqual([
      ['p=2024-02', '"day" >= 20240201 AND "day" < 20240301'],
      ['p=2024-02', expect.stringMatching(/^"day" >= TIMESTAMP '2024-02-01.* < TIMESTAMP '2024-03-01/)],
    ]);
  });

  it('are named by each side’s own surrogate keys in a re-keyed table', async () => {
    const dimension = (first) => `select range + ${first} as sk, 'n' || range as code from range(5)`;
    const facts = (first) => `select range + ${first} as sk, 1 as v from range(5)`;
    const compare = [
      { source: 'mart.dim', target: 'lake.dim', surrogate: 'sk', key: ['code'] },
      { source: 'mart.fact', target: 'lake.fact', key: ['sk'], columns: { sk: { references: 'dim' } } },
    ];
    const damaged = `select sk, if(sk = 102, 0, v) as v from (${facts(100)})`;
    const own = await differing({ dim: [dimension(0), dimension(100)], fact: [facts(0), damaged] }, {}, { compare });
    const { plan } = await handover(own, own.idOf({ kind: 'changed' }));
    expect(plan.steps).toMatchObject([{ where: { source: '"sk" = 2', target: '"sk" = 102' } }]);
  });

  it('are reloaded by a range of dates where Iceberg hides its partitions', async () => {
    const own = await estate([]);
    const rows = "select range::int as id, date '2024-01-01' + range::int as day from range(91)";
    await own.project.duckMart(`create table t as ${rows}`);
    const writer = new IcebergWriter(own.project, column(1, 'id', 'int'), column(2, 'day', 'date'));
    writer.specs = [[{ name: 'day_month', transform: 'month', 'source-id': 2, 'field-id': 1000 }]];
    for (const month of [1, 3]) {
      const partition = { 1000: ['int', (2024 - 1970) * 12 + month - 1] };
      await writer.commit(
        await writer.file(`from (${rows}) where month(day) = ${month}`, '{id: 1, day: 2}', { partition }),
      );
    }
    writer.save('v1');
    await own.cycle(0);
    const { plan } = await handover(own, (await own.findings())[0].id);
    const february = `"day" >= DATE '2024-02-01' AND "day" < DATE '2024-03-01'`;
    expect(plan.steps).toMatchObject([{ where: { source: february, target: february }, rows: { source: 29 } }]);
  });

  it('wait for `lag`, and are no longer read once the caller has gone', async () => {
    const without = (ids) => `from (${PEOPLE}) where id not in (${ids})`;
    const own = await differing({ t: [PEOPLE, without('5')] });
    const id = own.idOf({ kind: 'missing' });
    const url = `${await listening(own.server)}/api/migrations/sales/findings/${id}/differences`;
    const scratch = own.service.resources.connections.scratch.path;
    const kept = () => readdirSync(scratch).filter((name) => name.startsWith('finding-'));
    own.configure({ compare: [{ ...WILDCARD, key: ['id'], lag: '1h' }] });
    const caller = new AbortController();
    const headers = { authorization: `Bearer ${own.tokens.engineer}` };
    const asked = fetch(url, { method: 'POST', headers, signal: caller.signal }).catch(() => 'hung up');
    await until(() => kept().length === 1);
    caller.abort();
    expect(await asked).toBe('hung up');
    await until(() => kept().length === 0);

    own.configure({ compare: [{ ...WILDCARD, key: ['id'], lag: '1s' }] });
    const read = await handover(own, id);
    expect([idsOf(read), read.plan.by]).toEqual([[5], 'ranges']);
  });
});

it('a long request is kept alive, and still ends in its answer or its refusal', async () => {
  const server = Fastify().decorateRequest('service', { getter: () => ({ configs: { secrets: ['hunter22'] } }) });
  server.post('/api/migrations/sales/findings/:id/differences', ({ params }, reply) =>
    keepingAlive(
      reply,
      async () => {
        await until(() => reply.raw.headersSent);
        if (params.id === '2') throw new Refusal('No, hunter22.', ['why']);
        return { rows: 1 };
      },
      1,
    ),
  );
  vi.stubEnv('LAKEPROOF_URL', await listening(server));
  vi.stubEnv('LAKEPROOF_TOKEN', 'token');
  const ask = (id) => new ServerClient('lakeproof.yaml', 'sales').post('/findings/:id/differences', { id });
  expect(await ask(1)).toEqual({ rows: 1 });
  const refusal = await ask(2).catch((error) => error);
  expect([refusal instanceof Refusal, refusal.message, refusal.blockers]).toEqual([true, 'No, ***.', ['why']]);
});

it('no name or message gets out of a comment of the plan', () => {
  const hostile = 'a\nDROP TABLE t;\rDROP TABLE t;\u2028DROP TABLE t;';
  const sides = (value) => ({ source: value, target: value });
  const steps = [{ partition: hostile, where: sides('1 = 1'), rows: sides(1) }];
  const plan = { by: 'partitions', sides: sides({ from: 't', dialect: 'duckdb' }), steps, notes: [hostile] };
  const sql = planSql({ migration: hostile, finding: 1, table: hostile, message: hostile, readAt: 0 }, plan);
  const statements = sql.split(/[\n\r\u2028]/).filter((line) => line && !line.startsWith('-- '));
  expect(statements).toEqual(Array(2).fill('SELECT * FROM t WHERE 1 = 1;'));
});
