import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { evidenceOfValues } from '../../catalog/pii/by-value.ts';
import { detectColumns } from '../../catalog/pii/detect.ts';
import { looksOf } from '../../catalog/pii/looks.ts';

const TYPES = { decimal: { kind: 'decimal', precision: 18, scale: 2 } };

/** `columns` have a name, and may have a type and values. */
function detect(table, columns) {
  const typed = columns.map(({ type = 'text', ...column }) => ({ ...column, type: TYPES[type] ?? { kind: type } }));
  const samples = typed
    .filter(({ values }) => values)
    .map(({ name, type, values }) => [
      name,
      { evidence: evidenceOfValues(table, name, type, values, []), looks: looksOf(values) },
    ]);
  return detectColumns({ name: table, columns: typed }, new Map(samples), []);
}

/** A flag is right only if it has the label's category. */
function score(file) {
  const tables = parse(readFileSync(new URL(`../catalog/${file}`, import.meta.url), 'utf8'));
  const judged = tables.flatMap(({ table, columns }) => {
    const flags = detect(table, columns);
    return columns.map(({ name, label }) => ({ id: `${table}.${name}`, label, found: flags.get(name)?.category }));
  });
  const right = judged.filter(({ label, found }) => label && label === found).length;
  return {
    precision: right / judged.filter(({ found }) => found).length,
    recall: right / judged.filter(({ label }) => label).length,
    misses: judged
      .filter(({ label, found }) => label !== found)
      .map(({ id, label, found }) => `${id} is ${label ?? 'harmless'}, not ${found ?? 'harmless'}`),
  };
}

it('the development list has a precision and a recall of 0.95 or more', () => {
  const { precision, recall, misses } = score('pii-development.yaml');
  expect(Math.min(precision, recall), misses.join('\n')).toBeGreaterThanOrEqual(0.95);
});

// Its misses are not printed: a list that the detector is tuned on no longer tells how it does elsewhere.
it('the held-out list scores no worse than the manual says', () => {
  const { precision, recall } = score('pii-held-out.yaml');
  expect(precision).toBeGreaterThanOrEqual(96 / 108);
  expect(recall).toBeGreaterThanOrEqual(96 / 127);
});

/** Each column is `name[:type][=category]`, and is harmless without a category. */
function expectFlags(table, written, values = {}) {
  const columns = written
    .trim()
    .split(/\s+/)
    .map((text) => {
      const [, name, type, label] = /^(\w+)(?::(\w+))?(?:=(\w+))?$/.exec(text);
      return { name, type, label, values: values[name] };
    });
  const flags = detect(table, columns);
  expect(Object.fromEntries([...flags].map(([name, { category }]) => [name, category]))).toEqual(
    Object.fromEntries(columns.filter(({ label }) => label).map(({ name, label }) => [name, label])),
  );
  for (const [name, { reasons }] of flags)
    for (const value of values[name]?.filter(({ length }) => length > 3) ?? [])
      expect(reasons.join()).not.toContain(value);
}

describe('by names alone', () => {
  it.each(
    Object.entries({
      orders:
        'ship_street=address ship_city=address ship_state=address house_no=address order_state sales_region city_id country unit_price line',
      sales_regions: 'city state region manager_id revenue:decimal',
      stores: 'zip=postal_code town=address floor:integer=address floor_area:integer',
      cust_mstr:
        'fl_nm=name ccn=payment_card gndr_cd=gender mrtl_sts=marital_status ann_incm_amt:decimal=pay hm_ph=phone eml_vrfd_flg addr_typ_cd natl_id=national_id drv_lic_no=passport',
      employees:
        'salary:decimal=pay bonus:decimal=pay commission_pct:decimal=pay salary_grade pay_frequency gender_id:integer=gender is_married:boolean=marital_status hours:decimal',
      jobs: 'min_salary:decimal max_salary:decimal',
      payments: 'pay_amount:decimal net:decimal bonus_points:integer pay_date:date',
      payroll_lines:
        'employee_id:integer gross_amt:decimal=pay net_amt:decimal=pay overtime_hours:decimal pay_period:integer wage_type',
      income_statement: 'net_income:decimal salary_expense:decimal',
      products: 'name gender size',
      PA0002:
        'PERNR VORNA=name NACHN=name GBDAT=birth_date GESCH=gender FAMST=marital_status KONFE=special_category PERID=national_id SPRSL',
      LFBK: 'LIFNR BANKS BANKN=bank_account KOINH=name BVTYP',
      HZ_LOCATIONS:
        'LOCATION_ID:integer ADDRESS1=address ADDRESS_STYLE PROVINCE=address COUNTY=address POSTAL_CODE=postal_code',
      dda_txn: 'acct_no=bank_account gl_acct_no txn_amt:decimal',
      PATIENT:
        'PAT_ID PAT_NAME=name ADD_LINE_1=address STATE_C:integer=address SEX_C:integer=gender ETHNIC_GROUP_C:integer=special_category PAT_STATUS_C:integer',
      prescriptions:
        'prescription_id:integer patient_id:integer drug_name=health dose=health dose_unit start_date:date',
      d_icd_diagnoses: 'icd_code icd_version:integer long_title',
      cif: 'cif_no nm=name dob:integer=birth_date tin=national_id cell_no=phone id_no=national_id br_no',
      card_auth: 'pan_hash=payment_card pan_seq cvv_rslt mrch_nm',
      claims: 'member_id dx1=health proc_cd=health billed_amt:decimal',
      events: 'uid:integer gender=gender diagnosis=health',
      LNMAST: 'LNNOTE LNBAL:decimal LNTIN:integer=national_id LNADR1=address LNST=address LNZIP=postal_code',
      contact_flags: 'has_phone has_email has_address has_passport',
      grade_stats: 'avg_salary:decimal avg_wage:decimal avg_age:decimal avg_tenure:decimal',
      ZHR_LOHN: 'PERNR ZZNETTO:decimal=pay ZZSTUNDEN:decimal ZZPRIVMAIL=email ZZKTONR=bank_account ZZKOSTL',
      GAM: 'FORACID=bank_account SOL_ID CUST_SHRT_NM=name PSPRT_NUM=passport',
      branch_stats: 'credit_card_sales:decimal debit_card_amt:decimal phone_calls:integer salary_cost:decimal',
      batch_log: 'pan_enc proc_name result',
      fhir_patient: 'id name_0_family=name telecom_0_value=phone telecom_0_system',
      fhir_condition: 'id subject_reference code_text=health code_coding_0_code=health recordedDate:date',
      clm_hdr: 'bene_id icd_dgns_cd1=health icd_prcdr_cd1=health rx_copay:decimal medical_plan_cd',
      icd10_master: 'icd_code dx_description',
      ref_diagnoses: 'pat_id dx_name=health',
      ref_cohort: 'row_key patient_gender=gender',
      cif_master: 'rec_key gender=gender',
      adt_feed: 'PID_1 PID_5_1=name PID_7=birth_date PID_8=gender MSH_9',
    }),
  )('%s', (table, written) => expectFlags(table, written));
});

describe('with values', () => {
  const people = ['Maria Example', 'SAMPLE, JOHN', 'Dr. Ravi Specimen'];

  it('an address that only its values give away makes the city a part of it', () =>
    expectFlags('t', 'c1=address city=address state', {
      c1: ['12 Example Road', '3 Sample St'],
      state: ['open', 'closed'],
    }));

  it('strong values win over a name that says nothing useful', () =>
    expectFlags('postings', 'ref_b=name handler=name version=email app_version product_name', {
      ref_b: people,
      handler: ['Maria', 'John', 'Ravi'],
      version: ['a@example.com'],
      app_version: ['10.2.0.4', '11.2.0.3'],
      product_name: ['Clara Chair', 'Oscar Table'],
    }));

  it('a telling name wins over given names, and a code that starts as a blood group is none', () =>
    expectFlags('staff', 'username=credential locker grp=health', {
      username: ['Mike', 'John'],
      locker: ['AB-1001', 'AB-1002'],
      grp: ['AB-', 'O+', 'A pos'],
    }));

  it('weak values count only in a table of people', () => {
    const values = {
      attribute1: ['M', 'F', 'F'],
      attribute2: ['1950-02-03', '1961-04-05', '1975-06-07', '1988-08-09', '2001-10-11'],
      size: ['S', 'M', 'L'],
    };
    expectFlags('members', 'attribute1=gender attribute2:date=birth_date size', values);
    expectFlags('valves', 'attribute1 attribute2:date size', values);
  });

  it('values that cannot be what a short form suggests leave it readable', () =>
    expectFlags('claims', 'ccn ip_charges:decimal payer_name', {
      ccn: ['050454', '330101'],
      ip_charges: ['1200.50', '18000.00'],
      payer_name: ['Example Mutual', 'Medicare'],
    }));

  it('finds a surname by its title, its initial or its comma, and not in a firm or a town', () =>
    expectFlags('jobs', 'c1=name c2=name approver=name c3 c4 note=free_text', {
      c1: ['Dr. Specimen', 'Mrs Example'],
      c2: ['T. Specimen', 'M. EXAMPLE'],
      approver: ['Example, Hinnerk', 'Sample, Ortrud'],
      c3: ['Albert Example GmbH', 'John Sample & Sons'],
      c4: ['Tulsa, Oklahoma', 'Boise, Idaho'],
      note: ['left it with Mrs Example', 'no answer'],
    }));

  it('tells versions from IP addresses, and storage bins from phones', () =>
    expectFlags('t', 'c1 c2=ip_address c3 c4=phone', {
      c1: ['12.2.9.1', '10.2.0.4'],
      c2: ['10.0.0.1', '10.0.1.2'],
      c3: ['04-09-01', '03-08-08'],
      c4: ['+44 7700 900118', '(555) 010-0187'],
    }));

  it('medical terms count only in a table about someone', () => {
    const values = { pei_information9: ['Type 1 diabetes', 'Asthma', 'None'], clinic: ['Diabetes', 'Asthma'] };
    expectFlags('extra', 'person_id pei_information9=health clinic', values);
    expectFlags('leaflets', 'pei_information9 clinic', values);
  });

  it('notes that name people are free text', () =>
    expectFlags('tickets', 'note=free_text outcome', {
      note: ['spoke to Maria Example about it', 'no answer'],
      outcome: ['Sent To St Anne Ward', 'Closed Without Action'],
    }));
});

it('judges a stored sample that does not say what its values look like', () => {
  const columns = ['c1', 'city', 'ccn'].map((name) => ({ name, type: { kind: 'text' } }));
  const evidence = { category: 'address', confidence: 0.9, reason: '9 of 9 sampled values pass the test for address' };
  const samples = new Map(Object.entries({ c1: { evidence }, city: {}, ccn: {} }));
  const flags = detectColumns({ name: 't', columns }, samples, []);
  expect([...flags].map(([name, { category }]) => `${name} ${category}`).sort()).toEqual([
    'c1 address',
    'ccn payment_card',
    'city address',
  ]);
});
