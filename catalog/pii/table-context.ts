import type { Table } from '../table.ts';
import { singulars, words } from '../tokens.ts';
import { isAboutPeople, isAboutThings, isPerson, wordsOf } from './by-name.ts';
import type { Flag } from './signs.ts';

/** What a table holds, by its name, its columns' names, and the flags that those columns have by themselves. */
export interface TableContext {
  /** The words in the names of the columns that hold a street or a postal code. Undefined without any. */
  address?: Set<string>;
  positions: boolean;
  people: boolean;
  /** It holds what a firm has not, such as a birth date. */
  individuals: boolean;
  /** Its rows are people, or belong to a person, a patient or an employee. */
  personal: boolean;
  patients: boolean;
  /** Each row is a patient's diagnosis, allergy or the like. */
  clinical: boolean;
  employees: boolean;
  payroll: boolean;
  banking: boolean;
  cards: boolean;
  /** It lists codes or things, and refers to nobody. */
  codeList: boolean;
}

const IDENTIFYING = words('name birth_date national_id passport email phone');
const PATIENT = words('patient patnr mrn encounter csn clinical hadm admission inpatient outpatient falnr');
const CLINICAL_RECORD =
  words(`diagnosis diagnoses allergy allergies condition problem observation med medication immunization
  procedure disability disabilities vitals`);
const EMPLOYEE = words('employee emp staff worker pernr assignment mitarbeiter');
const PAYROLL =
  words(`payroll payslip paycheck paystub salary salaries wage wages earnings compensation gehalt lohn payrun payrl
  lohnkonto`);
const BANKING = words(
  `bank iban routing aba bic swift dda ach sepa cif wire atm deposit deposits savings checking overdraft ifsc
  foracid cheque teller remittance funds txn tran loan`,
);
const CARDS = words('card cardholder cvv mcc merchant');
export const LEDGER = words('gl ledger coa budget');
const CODE_LIST =
  words(`lookup lookups lkp lu zc ref reference codes dictionary concept code dict nomenclature crosswalk xwalk
  types parm param parameters config setup inventory`);
/** A table that refers to one of these tells of somebody. */
const CASE = words(`subject claim case account policy order record stay episode party uid pid visit enc cif kunnr`);
const KEY = /^(id|key|sk|number|ref|reference|guid|uuid)$/;
/** Every table has those who keep it. */
const KEEPER = /^(owner|author|approver|reviewer)$/;

/** `pat_id` and `member` point to someone, and `pat_friendly_text` does not. */
function pointsToSomeone(name: string[]): boolean {
  const telling = name.length === 1 || name.some((word) => KEY.test(word)) ? name : name.slice(-1);
  return telling
    .flatMap(singulars)
    .some((word) => (isPerson(word) && !KEEPER.test(word)) || [PATIENT, EMPLOYEE, CASE].some((list) => list.has(word)));
}

export function contextOf({ name, columns }: Table, flags: ReadonlyMap<string, Flag>): TableContext {
  const ofTable = wordsOf(name);
  const names = columns.map((column) => wordsOf(column.name));
  const all = [...ofTable, ...names.flat()];
  const mentions = (list: Set<string>): boolean => all.flatMap(singulars).some((word) => list.has(word));
  const flagged = (...categories: string[]): string[] =>
    [...flags].flatMap(([column, { category }]) => (categories.includes(category) ? column : []));
  const addresses = flagged('address', 'postal_code');
  const people = isAboutPeople(name) || flagged(...IDENTIFYING).length > 0;
  const isOfSomeone = people || all.some(isPerson) || mentions(CASE);
  const isClinical = ofTable.flatMap(singulars).some((word) => CLINICAL_RECORD.has(word));
  // Research databases call a patient a person or a subject.
  const isResearch =
    /(person|subject)(id|reference)/.test(all.join('')) && (isClinical || /concept|icd|item|drug/.test(all.join(' ')));
  // Elsewhere `enc` means encrypted.
  const hasEncounters = names.some((one) => /^enc(id|number|key|type|date)$/.test(one.join('')));
  const patients = mentions(PATIENT) || hasEncounters || isResearch || (isOfSomeone && flagged('health').length > 0);
  const employees = mentions(EMPLOYEE);
  const isLedger = ofTable.some((word) => LEDGER.has(word));
  // As in `patient_gender`.
  const hasOwnedFact = [...flags.keys()].some((column) => wordsOf(column).some(isPerson));
  const refersToSomeone =
    people || hasOwnedFact || ofTable.some((word) => pointsToSomeone([word])) || names.some(pointsToSomeone);
  const describesCodes = all.some((word) => /^(name|description|title|label)$/.test(word));
  const isPayroll =
    ofTable.some((word) => PAYROLL.has(word)) ||
    /^pay_(run|element_entry|pre_payments|.*balances)|^pa0(008|014|015|267)$/i.test(name);
  const codeList =
    !refersToSomeone &&
    (isAboutThings(name) ||
      ofTable.some((word) => CODE_LIST.has(word)) ||
      /^(icd\d*|diagnosis|drg|cpt|procedure|drug)(master|mstr|map|mapping)$/.test(ofTable.join('')) ||
      (describesCodes && /^(d|dim|clarity)$/.test(ofTable[0] ?? '')));
  return {
    address: addresses.length > 0 ? new Set(addresses.flatMap(wordsOf)) : undefined,
    positions: flagged('coordinates').length > 0,
    people,
    individuals: flagged('birth_date', 'passport', 'marital_status').length > 0,
    personal: !codeList && (people || patients || employees || names.some((one) => one.join('') === 'personid')),
    patients: patients && !codeList,
    clinical: isClinical && patients && !codeList,
    employees,
    payroll: !isLedger && (isPayroll || (employees && flagged('pay').length > 0)),
    banking: !isLedger && (mentions(BANKING) || flagged('bank_account').length > 0),
    cards: mentions(CARDS),
    codeList,
  };
}
