import type { Column, Table } from '../table.ts';
import { singulars, words } from '../tokens.ts';
import { canHold, isAboutPeople, isAboutThings, isPerson, saysNothing, wordsOf } from './by-name.ts';
import type { Look } from './looks.ts';
import type { Flag, PiiSign } from './signs.ts';
import { ABOUT_IT, OF_A_PERSON, WHERE, WHICH_ONE } from './vocabulary.ts';

/** What a table holds, by its name, its columns' names, and the flags that those columns have by themselves. */
export interface TableContext {
  /** The words in the names of the columns that hold a street or a postal code. Undefined without any. */
  address?: Set<string>;
  positions: boolean;
  people: boolean;
  /** It holds what a firm has not, such as a birth date. */
  individuals: boolean;
  patients: boolean;
  employees: boolean;
  payroll: boolean;
  banking: boolean;
  cards: boolean;
  /** It lists codes or things, and refers to nobody. */
  codeList: boolean;
}

const IDENTIFYING = words('name birth_date national_id passport email phone');
const PATIENT = words('patient patnr mrn encounter enc csn hadm admission inpatient outpatient falnr');
const EMPLOYEE = words('employee emp staff worker pernr assignment mitarbeiter');
const PAYROLL = words('payroll payslip paycheck paystub salary salaries wage wages earnings compensation gehalt lohn');
const BANKING = words(
  'bank iban routing aba bic swift dda ach sepa cif wire atm deposit deposits savings checking overdraft',
);
const CARDS = words('card cardholder cvv mcc merchant');
const LEDGER = words('gl ledger coa budget');
const CODE_LIST = words('lookup lookups lkp lu zc ref reference codes dictionary concept');
/** A table that refers to one of these tells of somebody. */
const CASE = words('subject claim case account policy order record stay episode party uid pid');

export function contextOf({ name, columns }: Table, flags: ReadonlyMap<string, Flag>): TableContext {
  const ofTable = wordsOf(name);
  const all = [...ofTable, ...columns.flatMap((column) => wordsOf(column.name))];
  const mentions = (list: Set<string>): boolean => all.flatMap(singulars).some((word) => list.has(word));
  const flagged = (...categories: string[]): string[] =>
    [...flags].flatMap(([column, { category }]) => (categories.includes(category) ? column : []));
  const addresses = flagged('address', 'postal_code');
  const people = isAboutPeople(name) || flagged(...IDENTIFYING).length > 0;
  const isOfSomeone = people || all.some(isPerson) || mentions(CASE);
  // Research databases call a patient a person or a subject.
  const isResearch = /(person|subject)id/.test(all.join('')) && /concept|icd|item|drug/.test(all.join(' '));
  const patients = mentions(PATIENT) || isResearch || (isOfSomeone && flagged('health').length > 0);
  const employees = mentions(EMPLOYEE);
  const isLedger = ofTable.some((word) => LEDGER.has(word));
  const refersToSomeone = isOfSomeone || patients || employees;
  const describesCodes = all.some((word) => /^(name|description|desc|title|label)$/.test(word));
  const isPayroll =
    ofTable.some((word) => PAYROLL.has(word)) || /^pay_(run|element_entry)|^pa00(08|14|15)$/i.test(name);
  return {
    address: addresses.length > 0 ? new Set(addresses.flatMap(wordsOf)) : undefined,
    positions: flagged('coordinates').length > 0,
    people,
    individuals: flagged('birth_date', 'passport', 'marital_status').length > 0,
    patients,
    employees,
    payroll: !isLedger && (isPayroll || (employees && flagged('pay').length > 0)),
    banking: !isLedger && mentions(BANKING),
    cards: mentions(CARDS),
    codeList:
      !refersToSomeone &&
      (isAboutThings(name) ||
        ofTable.some((word) => CODE_LIST.has(word)) ||
        (describesCodes && /^(d|dim|clarity)$/.test(ofTable[0] ?? ''))),
  };
}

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
  txt text source value mc`);

function isPartOfAddress(name: string[], address: Set<string>): boolean {
  if (name.some((word) => TOWNS.has(word))) return !name.some((word) => /^(birth|tax|population)$/.test(word));
  const belongs = (word: string): boolean =>
    [OTHER_PARTS, BESIDE_A_PART, WHERE, WHICH_ONE, address].some((list) => list.has(word)) || isPerson(word);
  // A bare `line` numbers the rows.
  return name.some((word) => OTHER_PARTS.has(word) && word !== 'line') && name.every(belongs);
}

const CLINICAL =
  words(`drug med meds medicine rx ndc rxnorm dose dosage sig procedure proc cpt hcpcs drg snomed loinc condition problem
  complaint reaction vaccine cvx treatment therapy surgery finding pathology result valuenum abnormal bp sbp dbp pulse heartrate spo
  glucose weight height temperature tobacco smoking alcohol impression assessment indication specimen organism immun vax disorder injury`);
const CLINICAL_PHRASE =
  /^(ord(num(ber)?)?|meas|obs|observation|lab)val|^value(as|$)|heartrate|^(test|lab|component)name/;
const EARNED = words(
  'pay gross net bonus commission comm overtime ot earnings compensation comp allowance income base hourly annual ytd',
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

function isPay(candidate: Candidate, { payroll, employees }: TableContext): boolean {
  const { name, looks } = candidate;
  if (!isNumber(candidate) || isAboutIt(candidate, /^(rate|total)$/) || name.some((word) => NOT_MONEY.has(word)))
    return false;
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
  if (isAboutIt(candidate, /^rate$/) || /^(unit|units|uom|by|number|amount|cost)$/.test(name.at(-1) ?? ''))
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
  return OF_A_PERSON.get(telling.join(''));
}

const RULES: Rule[] = [
  [
    'name',
    'the name, in a table of people',
    (own, { individuals }) => individuals && categoryOfBareWord(own) === 'name',
  ],
  ...['email', 'phone', 'national_id', 'credential'].map(
    (category): Rule => [
      category,
      `called as ${category} often is, in a table of people`,
      (own, { people }) => people && categoryOfBareWord(own) === category,
    ],
  ),
  [
    'national_id',
    'the number of an identity document, in a table of people',
    ({ name, column }, { individuals }) =>
      individuals && column.type.kind === 'text' && /^(primary)?(id|ident|identification)number$/.test(name.join('')),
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
  ['health', 'a clinical fact, in a table of patients', (own, { patients }) => patients && isClinical(own)],
  [
    'health',
    'written as diagnoses are, in a table of patients',
    ({ looks }, { patients }) => patients && looks.includes('diagnoses'),
  ],
  [
    'health',
    'written as blood groups are, in a table of people',
    ({ looks }, table) => (table.people || table.patients) && looks.includes('blood_groups'),
  ],
  [
    'special_category',
    'a race, in a table of people',
    ({ name }, table) =>
      (table.people || table.patients) &&
      /^race(code|c|conceptid|sourcevalue|desc)?$/.test(name.filter((word) => !isPerson(word)).join('')),
  ],
  [
    'special_category',
    'a list of beliefs or origins, in a table of people',
    ({ looks }, table) => (table.people || table.patients || table.employees) && looks.includes('beliefs_or_origins'),
  ],
  [
    'marital_status',
    'coded as marital status is, in a table of people',
    (own, { people }) =>
      people && own.looks.includes('marital_codes') && (isNameless(own) || /^(mar|ms)/.test(own.name.join(''))),
  ],
  [
    'gender',
    'coded as sex is, in a table of people',
    (own, table) =>
      (table.people || table.patients) &&
      own.looks.includes('sexes') &&
      (isNameless(own) ||
        /^(g|sx|mf)/.test(own.name.at(-1) === 'code' ? (own.name.at(-2) ?? '') : (own.name.at(-1) ?? ''))),
  ],
  [
    'birth_date',
    'spread as birth dates are, in a table of people',
    (own, { people }) => people && isNameless(own) && own.looks.includes('birth_dates'),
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
