import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { evidenceOfName } from '../../catalog/pii/by-name.ts';
import { evidenceOfValues } from '../../catalog/pii/by-value.ts';
import { lakeproof, serve, statusOf } from '../support/cli.ts';
import { createMart, services } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';
import { hasData, loadSample } from '../support/public-data.ts';

const TEXT = { kind: 'text' };
const listed = (text) => text.trim().split(/\s+/);

describe('by name', () => {
  it.each(
    Object.entries({
      name: 'x.FirstName x.cust_surname customers.name dim_employee.name x.contact_name kunden.Vorname x.prénom clients.nom x.nombre_cliente customer.c_name',
      email: 'x.EMailAddress x.e_mail x.courriel x.correo_electronico users.mail',
      phone: 'x.phone2 x.Telefonnummer x.num_tel x.teléfono employees.mobile',
      address: 'x.address_line_1 x.Straße x.adresse_livraison x.direccion',
      postal_code: 'x.zip x.PLZ x.code_postal x.codigo_postal',
      birth_date: 'x.dob x.date_of_birth x.birth_date x.Geburtsdatum x.date_naissance x.fecha_nacimiento',
      national_id: 'x.ssn x.tax_id x.national_id x.steuer_id x.dni',
      passport: 'x.passport_no x.drivers_license x.numero_passeport',
      payment_card: 'x.card_number x.Kreditkartennummer x.numero_tarjeta',
      bank_account: 'x.iban x.Kontonummer customers.account_number',
      ip_address: 'x.last_login_ip x.ip_address',
      coordinates: 'x.latitude x.pickup_lng',
      credential: 'x.password_hash x.api_key x.mot_de_passe x.contraseña',
      health: 'x.diagnosis_code x.blood_type',
      special_category: 'x.religion x.ethnicity',
    }),
  )('finds %s', (category, columns) => {
    const found = listed(columns).map((id) => [id, evidenceOfName(...id.split('.'), TEXT)?.category]);
    expect(found).toEqual(listed(columns).map((id) => [id, category]));
  });

  it('leaves alone what only sounds personal', () => {
    const columns =
      listed(`x.product_name x.timezone products.name customer_segment.name customers.company_name x.file_name x.address_id
      x.email_verified_at x.has_phone x.phone_type x.gzip_size x.hotel x.ship_mode x.description x.latency x.web_address x.zip_count
      ledger.account_number x.platform x.tip x.user_agent_name commandes.nombre_articles
      x.microphone x.headphones x.emailsent x.email_template_name x.phone_code employees.office_name customers.business_name users.first_login_page`);
    expect(columns.filter((id) => evidenceOfName(...id.split('.'), TEXT))).toEqual([]);
  });

  it('has a precision and a recall of 0.95 or more over the model-labelled names', () => {
    const kinds = { i: 'integer', n: 'decimal', d: 'date', o: 'boolean', b: 'binary' };
    const lines = readFileSync(new URL('pii-names.txt', import.meta.url), 'utf8').match(/^\w.*/gm);
    const columns = lines.flatMap((line) => {
      const [table, labelled] = line.split(': ');
      return listed(labelled).map((text) => {
        const [, name, type, wanted] = /^(\w+)(?::(\w))?(?:=(\w+))?$/.exec(text);
        return { wanted, found: evidenceOfName(table, name, { kind: kinds[type] ?? 'text' })?.category };
      });
    });
    const right = columns.filter(({ wanted, found }) => wanted && wanted === found).length;
    expect(right / columns.filter(({ found }) => found).length).toBeGreaterThanOrEqual(0.95);
    expect(right / columns.filter(({ wanted }) => wanted).length).toBeGreaterThanOrEqual(0.95);
  });
});

it('finds names in a column that is called after a kind of person, and not in one called after a thing', () => {
  const found = (column) => evidenceOfValues('tickets', column, TEXT, ['Maria Example', 'John Sample'], [])?.category;
  expect([found('comment_author'), found('brand')]).toEqual(['name', undefined]);
});

describe('by value, in a column named c7', () => {
  it.each([
    ['email', ['a.b@example.com', 'c@example.org', 'n/a']],
    ['payment_card', ['4111 1111 1111 1111', '5555555555554444']],
    ['bank_account', ['DE89 3704 0044 0532 0130 00', 'GB82WEST12345698765432']],
    ['phone', ['+49 30 901820', '(212) 555-0187', '020 7946 0018']],
    ['ip_address', ['192.0.2.1', '2001:db8::1']],
    ['national_id', ['078-05-1120', '12345678Z']],
    ['name', ['Maria Example', 'SAMPLE, JOHN']],
    ['free_text', ['Delivered late', 'Fine', 'Write to a@example.com instead']],
    ['free_text', ['{"prefs": {"birthDate": "1980-01-01"}}']],
    [undefined, ['4111111111111112', '5555555555554445']],
    [undefined, ['DE88370400440532013000']],
    [undefined, ['2024-01-02', '02.01.2024', '1234567890', '12.50']],
    [undefined, ['Oak table', 'Order 1234 was late']],
  ])('%s: %j', (category, values) => expect(evidenceOfValues('t', 'c7', TEXT, values, [])?.category).toBe(category));
});

describe.skipIf(!hasData || !services.postgres || !services.mysql)('against the model-labelled samples', () => {
  const labels = parse(readFileSync(new URL('pii-labels.yaml', import.meta.url), 'utf8'));
  const loose = (name) => name.toLowerCase().replaceAll('_', '');

  it.each(['sakila postgres', 'sakila mysql', 'chinook postgres', 'chinook mysql'])(
    '%s has a precision and a recall of 0.95 or more',
    async (name) => {
      const [sample, engine] = name.split(' ');
      const mart = await loadSample(sample, engine);
      await mart.end();
      const { columns, tables } = (
        await lakeproof(new Project().configure({ connections: { mart: mart.connection } }), 'catalog --json')
      ).json;
      const base = new Set(tables.filter(({ kind }) => kind === 'table').map(({ id }) => id));
      const found = columns
        .filter(({ table, pii }) => pii && base.has(table))
        .map(({ id, pii }) => `${loose(id.split('.').slice(2).join('.'))} ${pii}`);
      const wanted = Object.entries(labels[sample]).flatMap(([table, own]) =>
        Object.entries(own).map(([column, category]) => `${loose(`${table}.${column}`)} ${category}`),
      );
      const right = found.filter((flag) => wanted.includes(flag)).length;
      expect(right / found.length, `also ${found.filter((flag) => !wanted.includes(flag))}`).toBeGreaterThanOrEqual(
        0.95,
      );
      expect(right / wanted.length, `not ${wanted.filter((flag) => !found.includes(flag))}`).toBeGreaterThanOrEqual(
        0.95,
      );
    },
  );
});

async function people(config = {}, lake = "'zq2@example.com'") {
  const project = new Project();
  const mart = await project.duckMart(`create table t (id int primary key, c7 text, badge text, colour text);
    insert into t values (1, 'zq1@example.com', 'E123456', 'red');
    create view v as select upper(c7) as shout, length(c7) as size from t`);
  await project.parquet('t.parquet', `select 1 as id, ${lake} as copy, 'E123456' as badge, 'blue' as colour`);
  return project.configure({
    connections: { mart },
    compare: [{ source: 'mart.t', target: 'lake.t', columns: { c7: { target: 'copy' } } }],
    ...config,
  });
}
const flagsOf = async (project) =>
  Object.fromEntries((await lakeproof(project, 'pii --json')).json.columns.map(({ id, category }) => [id, category]));

it('flags follow lineage, own categories count, and a review outlasts later harvests', async () => {
  const project = await people({ pii: { categories: { staff_number: { pattern: '^E\\d{6}$' } } } }, "md5('x')");
  const emails = { 'mart.main.t.c7': 'email', 'mart.main.v.shout': 'email', 'lake.t.copy': 'email' };
  expect(await flagsOf(project)).toEqual({
    ...emails,
    'mart.main.t.badge': 'staff_number',
    'lake.t.badge': 'staff_number',
  });
  await lakeproof(project, 'pii dismiss mart.main.t.badge --reason public');
  await lakeproof(project, 'pii confirm mart.main.t.colour --category health --reason triage');
  expect(await flagsOf(project)).toEqual({ ...emails, 'mart.main.t.colour': 'health', 'lake.t.colour': 'health' });
});

it('masks personal values in every output, keeps equal ones equal, and reveals them on request', async () => {
  const project = await people();
  const outputs = [];
  for (const words of [
    'check --json --differences d.csv --junit j.xml',
    'check',
    'catalog --json',
    'catalog --profile',
  ])
    outputs.push((await lakeproof(project, words)).stdout);
  outputs.push(...['d.csv', 'j.xml'].map((name) => readFileSync(join(project.folder, name), 'utf8')));
  expect(outputs.join()).not.toMatch(/zq\d/i);
  const [{ examples, statistics }] = JSON.parse(outputs[0]).tables;
  expect(examples).toMatchObject([
    { column: 'c7', source: expect.stringMatching(/^aa9@aaaaaaa\.aaa#\w{8}$/) },
    { source: 'red', target: 'blue' },
  ]);
  expect(statistics.columns.c7.source.min).toBe(examples[0].source);
  expect(examples[0].target).not.toBe(examples[0].source);
  for (const command of ['check', 'catalog'])
    expect((await lakeproof(project, `${command} --json --reveal`)).stdout).toContain('zq1@example.com');
});

it('masks what was not classified, a personal value beyond the sample, and a personal partition', async () => {
  const project = new Project();
  const rows = "select i as id, 'plain' as note, 'Zqx' || i % 2 as surname from range(1500) r(i)";
  const mart = await project.duckMart(
    `create table t as ${rows}; update t set note = 'ask zq1@example.com' where id = 1400`,
  );
  await project.parquet('t', `${rows} where i % 2 = 0`, 'PARTITION_BY surname');
  const table = await project.compare(mart, { key: ['id'] });
  expect(table.rows).toMatchObject({ changed: 1, missing: 750 });
  expect(JSON.stringify(table)).not.toMatch(/zq/i);
  const queried = await project.compare(mart, { key: ['id'], query: { source: "select id, 'Zqx' as note from t" } });
  expect([queried.rows.changed, /zq/i.test(JSON.stringify(queried.examples))]).toEqual([750, false]);
});

it('masks the control totals of a personal column, and no others', async () => {
  const project = new Project();
  const rows = 'select * from (values (1, 918273001, 40), (2, 918273002, 2)) x(id, ssn, fee)';
  const mart = await project.duckMart(`create table t as ${rows}`);
  await project.parquet('t.parquet', `${rows} where id = 2`);
  const { totals, findings } = await project.compare(mart, {
    key: ['id'],
    totals: { by: ['id'], sum: ['ssn', 'fee'] },
  });
  expect(JSON.stringify([totals, findings])).not.toMatch(/9182730|1836546003/);
  expect(totals.sums.fee).toEqual({ source: '42', target: '2' });
  expect(findings.filter(({ check }) => check === 'totals')).toMatchObject([
    { column: 'ssn', message: expect.stringMatching(/is -9{9}#\w{8}\.$/) },
    { column: 'fee', message: expect.stringContaining('is -40.'), location: { groups: [{ source: '40' }] } },
  ]);
});

it.skipIf(!services.postgres)('samples a table again only when its columns change', async () => {
  const mart = await createMart('postgres');
  await mart.run("create table t as select 'plain' as c7");
  const project = new Project().configure({ connections: { mart: mart.connection } });
  expect(await flagsOf(project)).toEqual({});
  await mart.run("update t set c7 = 'a@example.com'");
  expect(await flagsOf(project)).toEqual({});
  await mart.run('alter table t add c8 int').finally(mart.end);
  expect(await flagsOf(project)).toEqual({ 'mart.public.t.c7': 'email' });
});

it.skipIf(!services.temporal)('the gate waits for the review, and for the lake to mask what it must', async () => {
  const project = new Project();
  const mart = await project.duckMart("create table t as select 1 as id, 'a@example.com' as email, 'x' as password");
  const configure = (columns) =>
    project.configure({
      ...{ connections: { mart }, compare: [{ source: 'mart.t', target: 'lake.t', columns }] },
      ...{
        pii: { masked_in_lake: ['email'], absent_in_lake: ['credential'] },
        cutover: { clean_cycles: 1, min_days: 1, pii_review: true },
      },
    });
  await project.parquet('t.parquet', "select 1 as id, 'a@example.com' as email, 'x' as password");
  await serve(configure({ email: { ignore: 'said to be masked' } }));
  await lakeproof(project, 'start sales');
  await lakeproof(project, 'run sales --wait');
  expect((await statusOf(project)).gate.blockers).toEqual([
    expect.stringMatching(/^2 personal columns not reviewed/),
    '2 lake columns that must be masked or absent: lake.t.email, lake.t.password',
  ]);
  await lakeproof(project, 'pii confirm mart.* --reason checked');
  await project.parquet('t.parquet', "select 1 as id, sha256('a@example.com') as email");
  await duck('alter table t add late int', join(project.folder, 'mart.duckdb'));
  configure({
    email: { expression: { source: 'sha256(email)' } },
    password: { ignore: 'not migrated' },
    late: { ignore: 'unused' },
  });
  const { findings } = (await lakeproof(project, 'run sales --wait --json')).json;
  const changes = [
    ['dropped', 'lake.t.password'],
    ['added', 'mart.main.t.late'],
  ];
  expect(findings.map(({ kind, column }) => [kind, column])).toEqual(changes);
  expect(
    (await lakeproof(project, 'catalog --since 1 --json')).json.changes.map(({ change, id }) => [change, id]),
  ).toEqual(changes);
  expect((await statusOf(project)).gate.blockers).toEqual([expect.stringMatching(/^the config was loosened/)]);
  expect((await lakeproof(project, 'changes sales --accept 2 --reason masked')).status).toBe(0);
  expect((await statusOf(project)).gate).toEqual({ ready: true, blockers: [] });
});
