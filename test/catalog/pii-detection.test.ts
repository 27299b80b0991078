import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { evidenceOfName } from '../../catalog/pii/by-name.ts';
import { evidenceOfValues } from '../../catalog/pii/by-value.ts';
import { lakeproof } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { Project } from '../support/project.ts';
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
