import type { Column } from '../table.ts';
import { words } from '../tokens.ts';
import { canHold, isPerson, saysNothing, wordsOf } from './by-name.ts';
import type { Look } from './looks.ts';
import type { PiiSign } from './signs.ts';
import { LEDGER, type TableContext } from './table-context.ts';
import { ABOUT_IT, ALONE, OF_A_PERSON, WHERE, WHICH_ONE } from './vocabulary.ts';

/** Parts of an address whatever else the name says. */
const TOWNS = words(
  'city town suburb village locality municipality county ort wohnort stadt ortsteil ville commune ciudad municipio localidad',
);
/** These have other meanings too, as in `order_state` and `sales_region`. */
const OTHER_PARTS =
  words(`state st province prov region regio district borough neighborhood neighbourhood house building apartment
  flat suite unit floor room roomnumber line str bundesland kreis etage provincia colonia departement`);
const BESIDE_A_PART =
  words(`address name code number abbr c or and of permanent residence mail ship bill to prop property
  text source value mc`);

function isPartOfAddress(name: string[], address: Set<string>): boolean {
  if (name.some((word) => TOWNS.has(word))) return !name.some((word) => /^(birth|tax|population)$/.test(word));
  const belongs = (word: string): boolean =>
    [OTHER_PARTS, BESIDE_A_PART, WHERE, WHICH_ONE, address].some((list) => list.has(word)) || isPerson(word);
  // A bare `line` numbers the rows.
  return name.some((word) => OTHER_PARTS.has(word) && word !== 'line') && name.every(belongs);
}

const CLINICAL =
  words(`drug med meds medicine rx ndc rxnorm dose dosage sig procedure proc cpt hcpcs drg snomed loinc condition
  problem complaint reaction vaccine cvx treatment therapy surgery finding pathology result valuenum
  abnormal bp sbp dbp pulse heartrate spo glucose weight height temperature tobacco smoking alcohol
  impression assessment indication specimen organism immun vax disorder injury analyte antibiotic culture
  imaging radiology anesthesia acuity triage prognosis tumor cancer chronic pain respiration apgar hcc`);
const CLINICAL_PHRASE =
  /^(ord(num(ber)?)?|meas|obs|observation|lab)val|^value(as|$)|heartrate|^valuequantity(value)?$|^(hr|rr|temp[cf]?|osat)$|^(test|lab|component)name/;
/** In a table of allergies or conditions, these say which one. */
const SUBSTANCE = words('code coding display text description name value reason severity degree substance');
const PLACE_OF_CARE = words('department dept clinic ward unit facility location service specialty team');
const EARNED = words(
  `pay gross net bonus commission comm overtime ot earnings compensation comp allowance income base hourly
  annual ytd brutto netto zulage praemie auszahlung taxable regular`,
);
const AMOUNT = words('amount betrg betrag result entry rate');
const NOT_MONEY = words('hours hrs days code number name element');

interface Candidate {
  column: Column;
  /** The words of its name, without numbers. */
  name: string[];
  looks: Look[];
}

type Rule = [category: string, where: string, holds: (candidate: Candidate, table: TableContext) => unknown];

const isNumber = ({ column: { type }, looks }: Candidate): boolean =>
  ['integer', 'decimal', 'float'].includes(type.kind) || looks.includes('amounts');
const isAboutIt = ({ name }: Candidate, but?: RegExp): boolean => {
  const last = name.at(-1) ?? '';
  return ABOUT_IT.has(last) && !but?.test(last);
};
const isNameless = ({ column }: Candidate): boolean => saysNothing(column.name);

function isPay(candidate: Candidate, { payroll, employees, individuals }: TableContext): boolean {
  const { name, looks } = candidate;
  if (!isNumber(candidate) || isAboutIt(candidate, /^(rate|total)$/) || name.some((word) => NOT_MONEY.has(word)))
    return false;
  // A list of employees, and not of what they sold.
  if (employees && individuals && name.some((word) => EARNED.has(word))) return true;
  if (!payroll)
    return employees && name.some((word) => /^(bonus|commission|compensation|earnings|hourly|income)$/.test(word));
  return (
    name.some((word) => EARNED.has(word) || AMOUNT.has(word)) || (isNameless(candidate) && looks.includes('amounts'))
  );
}

function isClinical(candidate: Candidate): boolean {
  const { name, column } = candidate;
  if (column.type.kind === 'date' || column.type.kind === 'timestamp') return false;
  if (/^(condition|drug|procedure|measurement|observation)(source)?conceptid$/.test(name.join(''))) return true;
  if (/^(result|order|proc|procedure|med)(status|type|class)/.test(name.join(''))) return false;
  if (
    isAboutIt(candidate, /^rate$/) ||
    /^(unit|units|uom|by|number|amount|charges?|paid|room|min)$/.test(name.at(-1) ?? '')
  )
    return CLINICAL_PHRASE.test(name.join('')) && name.at(-1) !== 'id';
  return name.some((word) => CLINICAL.has(word)) || CLINICAL_PHRASE.test(name.join(''));
}

function isAccountNumber({ name, looks }: Candidate): boolean {
  const isOwn = name.some((word) => LEDGER.has(word) || /^(loan|ln|card|nostro|vostro|internal)$/.test(word));
  return !isOwn && !looks.includes('short_codes') && /account(number)?$/.test(name.join(''));
}

/** The category of a word such as `tin` or `mobile`, if the name says nothing else. */
function categoryOfBareWord({ name }: Candidate): string | undefined {
  const telling = name.filter((word) => !WHICH_ONE.has(word) && !/^(number|text)$/.test(word));
  return OF_A_PERSON.get(telling.join('')) ?? ALONE.get(name.join(''));
}

/** The tables in which a bare word counts. Beside a `patient_id`, `mobile` is a phone, but `cp` may be chest pain. */
const BARE_WORDS: Record<string, (table: TableContext) => unknown> = {
  email: ({ personal }) => personal,
  phone: ({ personal }) => personal,
  national_id: ({ people, address }) => people || address,
  credential: ({ people }) => people,
  birth_date: ({ people }) => people,
  postal_code: ({ people }) => people,
};

const RULES: Rule[] = [
  [
    'name',
    'the name, in a table of people',
    (own, { individuals }) => individuals && categoryOfBareWord(own) === 'name',
  ],
  ...Object.entries(BARE_WORDS).map(
    ([category, isOfPeople]): Rule => [
      category,
      `called as ${category} often is, in a table of people`,
      (own, table) => isOfPeople(table) && categoryOfBareWord(own) === category,
    ],
  ),
  [
    'national_id',
    'the number of an identity document, in a table of people',
    ({ name, column }, { people }) =>
      people && column.type.kind === 'text' && /^(primary)?(id|ident|identification)number$/.test(name.join('')),
  ],
  [
    'address',
    'a part of an address, in a table that holds one',
    (own, { address }) =>
      address &&
      !isAboutIt(own, /^(city|state)$/) &&
      !own.looks.includes('statuses') &&
      isPartOfAddress(own.name, address),
  ],
  [
    'coordinates',
    'a part of a position, in a table that holds an address or a latitude',
    ({ name }, { address, positions }) =>
      (address || positions) && /(^|geo|gps|loc)(long|[xy]coord|coord[xy])$|^geo[xy]$/.test(name.join('')),
  ],
  ['pay', 'an amount, in a table of employees or their pay', isPay],
  [
    'bank_account',
    'an account number, in a table about banking',
    (own, { banking }) => banking && isAccountNumber(own),
  ],
  [
    'payment_card',
    'a card number, in a table about banking or cards',
    (own, { banking, cards }) =>
      (banking || cards) && own.name.includes('pan') && !isAboutIt(own) && !own.looks.includes('short_codes'),
  ],
  [
    'health',
    'the substance of a clinical record',
    ({ name }, { clinical }) => clinical && name.length > 0 && name.every((word) => SUBSTANCE.has(word)),
  ],
  ['health', 'a clinical fact, in a table of patients', (own, { patients }) => patients && isClinical(own)],
  [
    'health',
    'written as diagnoses are, in a table of patients',
    ({ looks }, { patients }) => patients && looks.includes('diagnoses'),
  ],
  [
    'free_text',
    'a note with medical terms, in a table of people',
    ({ name, looks }, { personal }) =>
      personal && looks.includes('medical_terms') && name.some((word) => /^(note|comment|remark|memo)s?$/.test(word)),
  ],
  [
    'health',
    'written in medical terms, in a table of people',
    (own, { personal }) =>
      personal && own.looks.includes('medical_terms') && !own.name.some((word) => PLACE_OF_CARE.has(word)),
  ],
  [
    'phone',
    'written as mobile numbers are, in a table of people',
    (own, { personal }) => personal && isNameless(own) && own.looks.includes('mobile_numbers'),
  ],
  [
    'health',
    'written as blood groups are, in a table of people',
    ({ looks }, { personal }) => personal && looks.includes('blood_groups'),
  ],
  [
    'special_category',
    'a race, in a table of people',
    ({ name }, { personal }) =>
      personal &&
      /^race(code|c|conceptid|sourcevalue|description)?$/.test(name.filter((word) => !isPerson(word)).join('')),
  ],
  [
    'special_category',
    'a list of beliefs or origins, in a table of people',
    ({ looks }, { personal }) => personal && looks.includes('beliefs_or_origins'),
  ],
  [
    'marital_status',
    'coded as marital status is, in a table of people',
    (own, { personal }) =>
      personal && own.looks.includes('marital_codes') && (isNameless(own) || /^(mar|ms)/.test(own.name.join(''))),
  ],
  [
    'gender',
    'coded as sex is, in a table of people',
    (own, { personal }) =>
      personal &&
      own.looks.includes('sexes') &&
      (isNameless(own) ||
        /^(g|sx|mf)/.test(own.name.at(-1) === 'code' ? (own.name.at(-2) ?? '') : (own.name.at(-1) ?? ''))),
  ],
  [
    'birth_date',
    'spread as birth dates are, in a table of people',
    (own, { personal }) => personal && isNameless(own) && own.looks.includes('birth_dates'),
  ],
  [
    'pay',
    'an income, in a table of people',
    (own, { people }) =>
      people &&
      isNumber(own) &&
      !isAboutIt(own, /^total$/) &&
      own.name.some((word) => /^(income|bonus)$/.test(word)) &&
      !own.name.some((word) => /^(interest|int|fee|points|ratio)$/.test(word)),
  ],
];

/** What a column is, given what else its table holds. */
export function evidenceOfTable(column: Column, looks: Look[], table: TableContext): PiiSign | undefined {
  const candidate = { column, looks, name: wordsOf(column.name).filter((word) => !/^\d+$/.test(word)) };
  // A house number or a state's code may be stored as a number, which a street cannot be.
  const fits = (category: string): boolean =>
    canHold(category, column.type) || (category === 'address' && column.type.kind === 'integer');
  const rule = RULES.find(([category, , holds]) => fits(category) && holds(candidate, table));
  return rule && { category: rule[0], confidence: 0.6, reason: `it is ${rule[1]}` };
}
