import { readdirSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { lakeproof } from '../support/cli.ts';
import { services } from '../support/marts.ts';
import { duck, Project } from '../support/project.ts';
import { exportToLake, hasData, loadSample } from '../support/public-data.ts';
import { configOf, errorsIn } from '../support/suggesting.ts';

const LOADER = "timestamp '2024-05-01 03:00' as _loaded_at, 'erp' as source_system, 7 as etl_batch_id";

/** Rewrites an export as a silver layer. `copies` are faultless tables that must not be taken for partners. */
async function silverLayer(sample, engine, { tables, columns, recode, faults, copies }) {
  const mart = await loadSample(sample, engine);
  onTestFinished(() => mart.end());
  const project = new Project();
  await exportToLake(mart, project);
  const bronze = join(project.folder, 'export', 'parquet');
  renameSync(project.lake, bronze);
  for (const file of readdirSync(bronze)) {
    const table = file.replace('.parquet', '');
    const exported = `'${join(bronze, file)}'`;
    const described = await duck(`describe select * from ${exported}`);
    const items = described.flatMap(({ column_name: name, column_type: type }) =>
      faults[table]?.without === name ? [] : `${recode(`"${name}"`, type, table)} as "${columns(name, table)}"`,
    );
    const silver = (from) => `select ${items}, ${LOADER} from ${from} order by hash(columns(*))`;
    const rows = faults[table]?.rows?.replaceAll('@', exported);
    if (faults[table] !== 'lost')
      await project.parquet(`silver/${tables(table)}.parquet`, silver(rows ? `(${rows})` : exported));
    if (copies[table]) await project.parquet(`silver/${copies[table]}.parquet`, silver(exported));
  }
  rmSync(bronze, { recursive: true });

  expect((await lakeproof(project, ['init', mart.url, './lake', '--name', 'sales'])).status).toBe(0);
  const suggested = await lakeproof(project, 'suggest --apply --json');
  expect(suggested.status, suggested.stderr).toBe(0);
  return { project, suggestions: suggested.json.suggestions, report: await project.check() };
}

const kindsOf = ({ tables }) => new Set(tables.flatMap(({ findings }) => findings.map(({ kind }) => kind)));

describe.skipIf(!hasData)('after init and one suggest --apply, exactly the planted faults remain', () => {
  it.skipIf(!services.postgres)('in Sakila', async () => {
    const TABLES = {
      film: 'dim_movie',
      staff: 'dim_employee',
      rental: 'fct_rentals',
      payment: 'fct_payments',
      film_actor: 'cast_list',
    };
    const COLUMNS = {
      ...{ last_update: 'updated_at', first_name: 'given_name', last_name: 'family_name', email: 'mail' },
      ...{ amount: 'paid', rental_date: 'checked_out', return_date: 'checked_in', create_date: 'created_on' },
      ...{
        title: 'headline',
        postal_code: 'zip',
        release_year: 'rel_yr',
        active: 'is_active',
        manager_staff_id: 'mgr_id',
      },
    };
    const { project, suggestions, report } = await silverLayer('sakila', 'postgres', {
      tables: (table) => TABLES[table] ?? `dim_${table}`,
      columns: (name) => COLUMNS[name] ?? name.replace(/_id$/, '_key'),
      recode(sql, type, table) {
        if (type === 'DATE') return `strftime(${sql}, '%Y%m%d')::int`;
        if (type === 'TIMESTAMP' && table === 'rental') return `strftime(${sql}, '%d/%m/%Y %H:%M:%S')`;
        return type === 'TIMESTAMP' && table === 'payment' ? `epoch_us(${sql})` : sql;
      },
      faults: {
        payment: { rows: 'select * replace (if(payment_id % 4000 = 0, amount + 1, amount) as amount) from @' },
        rental: { rows: 'select * from @ where rental_id not between 101 and 110' },
        customer: { rows: 'select * replace (lower(last_name) as last_name) from @' },
        city: { rows: 'select * from @ union all select * from @ where city_id <= 3' },
        address: { without: 'district' },
        category: 'lost',
      },
      copies: { category: 'dim_category_backup', payment: 'stg_payment' },
    });
    expect(errorsIn(report)).toEqual([
      'address missing_column district',
      'category missing_table',
      'city extra 3',
      'customer changed last_name 599',
      'payment changed amount 4',
      'rental missing 10',
    ]);
    expect(kindsOf(report)).not.toContain('extra_column');
    expect(configOf(project)).toMatchObject({
      columns: { last_update: { target: 'updated_at' } },
      lake_columns: { _loaded_at: 'added by the loader' },
    });
    expect(suggestions.filter(({ applied }) => !applied).map(({ title }) => title)).toEqual([
      "Read the lake's copy of mart.public.city as a change log, with latest_by: [_loaded_at]",
      'Set ignore_case: true for mart.public.customer.last_name',
      'Do without mart.public.address.district',
      'Pair mart.public.category with lake.silver.dim_category_backup',
    ]);
  });

  it.skipIf(!services.mysql)('in Chinook', async () => {
    const TABLES = {
      Invoice: 'sales',
      InvoiceLine: 'sales_items',
      Track: 'songs',
      Employee: 'staff',
      PlaylistTrack: 'mixes',
    };
    const COLUMNS = {
      Total: 'gross',
      Milliseconds: 'duration',
      ReportsTo: 'boss',
      BirthDate: 'dob',
      InvoiceDate: 'sold',
      Quantity: 'qty',
    };
    const snake = (name) => name.replace(/(?<=.)(?=[A-Z])/g, '_').toLowerCase();
    const { report } = await silverLayer('chinook', 'mysql', {
      tables: (table) => TABLES[table] ?? `${snake(table)}s`,
      columns: (name, table) =>
        COLUMNS[name] ?? (name === `${table}Id` ? 'id' : snake(name).replace('billing', 'bill_to')),
      recode(sql, type, table) {
        if (type !== 'TIMESTAMP') return sql;
        return table === 'Invoice' ? `strftime(${sql}, '%Y%m%d')::int` : `strftime(${sql}, '%m/%d/%Y')`;
      },
      faults: {
        Track: { rows: 'select * replace (if(TrackId = 7, 0, Milliseconds) as Milliseconds) from @' },
        Invoice: {
          rows: "select * replace (if(InvoiceId <= 2, InvoiceDate + interval '1 day', InvoiceDate) as InvoiceDate) from @",
        },
        PlaylistTrack: { rows: 'select * from @ where PlaylistId <> 16' },
        Customer: { without: 'Fax' },
      },
      copies: { Track: 'songs_20240430' },
    });
    expect(errorsIn(report)).toEqual([
      'Customer missing_column Fax',
      'Invoice changed InvoiceDate 2',
      'PlaylistTrack missing 15',
      'Track changed Milliseconds 1',
    ]);
  });
});
