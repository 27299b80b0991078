import { singulars, tokensOf } from '../tokens.ts';
import type { LogicalType } from '../types.ts';
import { categoryOfField } from './field-names.ts';
import type { OwnCategory, PiiSign } from './signs.ts';
import { spelledOut } from './spelled-out.ts';
import {
  ABOUT_IT,
  ALONE,
  ASKS_ABOUT_IT,
  OF_A_PERSON,
  PEOPLE,
  PHRASES,
  THINGS,
  WHERE,
  WHICH_ONE,
} from './vocabulary.ts';

export const BUILT_IN_CATEGORIES: readonly string[] = [...Object.keys(PHRASES), 'free_text'];

const LONGEST_PHRASE = 4;
const TABLE_DECORATIONS =
  /^(dim|tbl|stg|raw|data|info|detail|profile|master|list|history|hist|archive|stamm|mstr|mst|mast|dtl|all|demographic|v|t|d|f|b|a|\d+)s?$/;

/** The bounds of a grade and the sums of a ledger are nobody's pay. */
const NOT_OF_ONE_PERSON = /^(min|minimum|max|maximum|mid|midpoint|avg|average|median|budget|expense|account|acct|gl)$/;

interface Run {
  phrase: string;
  before: string[];
  after: string[];
}

function runsOf(tokens: string[]): Run[] {
  return tokens.flatMap((_, start) =>
    tokens.slice(start, start + LONGEST_PHRASE).map((__, extra) => ({
      phrase: tokens.slice(start, start + extra + 1).join(''),
      before: tokens.slice(0, start),
      after: tokens.slice(start + extra + 1).filter((token) => !/^\d+$/.test(token)),
    })),
  );
}

export const isPerson = (word: string): boolean => singulars(word).some((form) => PEOPLE.has(form));

const isThing = (word: string): boolean => singulars(word).some((form) => THINGS.has(form));

export const wordsOf = (name: string): string[] => spelledOut(tokensOf(name));

/** The last word for a person or a thing decides: `store_manager` names a person, and `customer_city` a thing. */
export function namesThing(name: string): boolean {
  return isThing(wordsOf(name).findLast((word) => isPerson(word) || isThing(word)) ?? '');
}

/** As `isAboutPeople`: `product_master` is about things, and `product_review` is not. */
export function isAboutThings(table: string): boolean {
  return isThing(subjectOf(table));
}

const MEANINGLESS =
  /^(c|col|column|f|field|fld|feld|attr|attrib|attribute|global|information|info|segment|udf|user|custom|extra|misc|ref|flex|v|val|value|x|txt|text|char|data|date|name|number|nom|nombre|\d+|[a-z])$/;

const FLEXFIELD = /(attribute|information|segment|udf|field|fld|feld|filler|misc|spare)_?\d+$/i;

/** Such as `c7`, `ATTRIBUTE12` and `PEI_INFORMATION3`. */
export function saysNothing(column: string): boolean {
  return FLEXFIELD.test(column) || wordsOf(column).every((word) => MEANINGLESS.test(word));
}

function subjectOf(table: string): string {
  return wordsOf(table).findLast((word) => !TABLE_DECORATIONS.test(word)) ?? '';
}

/** The last telling word decides: `dim_customer` is about people, and `customer_segment` is not. */
export function isAboutPeople(table: string): boolean {
  return isPerson(subjectOf(table));
}

/** Facts about someone for which a code or a yes tells as much as the word does. */
export const TRAITS: readonly string[] = ['health', 'special_category', 'gender', 'marital_status'];
const CODE_OF_TRAIT = /^(flag|indicator|status|type|category|group|class|conceptid|sourceconceptid|kz)(code|c)?$/;

export function canHold(category: string, { kind }: LogicalType): boolean {
  if (category === 'health' || category === 'special_category') return true;
  if (kind === 'date' || kind === 'timestamp') return category === 'birth_date';
  if (TRAITS.includes(category)) return true;
  const isNumber = kind === 'integer' || kind === 'decimal' || kind === 'float';
  return kind !== 'boolean' && !(isNumber && ['name', 'email', 'address'].includes(category));
}

/** What a column's name says, in whole words, with its table as context. */
export function evidenceOfName(
  table: string,
  column: string,
  type: LogicalType,
  own: OwnCategory[] = [],
): PiiSign | undefined {
  const tokens = tokensOf(column);
  const spelled = spelledOut(tokens);
  // Flattened JSON numbers its lists: `name_0_family`.
  const spellings = [tokens, spelled, spelled.filter((word) => !/^\d+$/.test(word))];
  const runs = [...new Map(spellings.map((words) => [words.join(' '), words])).values()].flatMap(runsOf);
  const isTheThing = ({ phrase, before, after }: Run, category: string): boolean => {
    const rest = spelledOut(after);
    const [next = '', last = ''] = [rest[0], rest.at(-1)];
    if (TRAITS.includes(category) && canHold(category, type)) {
      // An id of a prescription names a record, while an id of a gender is the gender.
      const isCoded =
        CODE_OF_TRAIT.test(rest.join('')) || (last === 'id' && (category !== 'health' || /^(dx|mrn)$/.test(phrase)));
      if ((isCoded && phrase !== 'medical') || (rest.length === 0 && /^(is|has)$/.test(before[0] ?? ''))) return true;
    }
    if (category === 'pay' && [...before, ...rest].some((word) => NOT_OF_ONE_PERSON.test(word))) return false;
    if (category === 'pay' && /^(rate|total)$/.test(last)) return canHold(category, type);
    if (/^(pay|address)$/.test(category) && /^(code|number)$/.test(rest.join('')) && /^(addr|sal|wage)/.test(phrase))
      return false;
    if (category === 'birth_date' && /^(date|dt|on|at)$/.test(last)) return true;
    if (category === 'phone' && /^(code|cd|prefix)$/.test(last)) return false;
    if (category !== 'pay' && /^(amount|balance|charges?)$/.test(last)) return false;
    // The name on a card is not its number.
    if (/^(bank_account|payment_card|passport)$/.test(category) && /^(name|holder)$/.test(last)) return false;
    // `email_at_signup` is an address, and `email_template_name` is not.
    const isAboutIt = ABOUT_IT.has(last) || (ABOUT_IT.has(next) && next.length > 2);
    return !isAboutIt && !ASKS_ABOUT_IT.has(before[0] ?? '') && canHold(category, type);
  };
  const vocabularies = [
    ...own.map(({ category, names }) => [category, new Set(names.map((name) => tokensOf(name).join('')))] as const),
    ...Object.entries(PHRASES),
  ];
  for (const [category, phrases] of vocabularies) {
    const run = runs.find((candidate) => phrases.has(candidate.phrase) && isTheThing(candidate, category));
    const isTechnical =
      run &&
      category === 'address' &&
      /^(url|web|memory|server|host|wallet|contract|base|node)$/.test(run.before.at(-1) ?? '');
    if (run && !isTechnical) return { category, confidence: 0.8, reason: `its name says "${run.phrase}"` };
  }
  const standard = categoryOfField(tokens);
  if (standard && canHold(standard, type))
    return { category: standard, confidence: 0.8, reason: 'it is a standard field of SAP, Oracle, HL7 or ISO 8583' };
  for (const run of runs) {
    const category = OF_A_PERSON.get(run.phrase);
    if (!category || !isTheThing(run, category)) continue;
    // English puts the owner before the thing, French and Spanish after it. One letter is a table's prefix.
    const others = [...run.before, ...run.after]
      .filter((token) => token.length > 1 && !/^(de|du|del|of|number|no|nr|amount|amt)$/.test(token))
      .filter((token) => !WHICH_ONE.has(token) && (category === 'name' || !WHERE.has(token)));
    const owner = [others.at(-1) ?? '', others.slice(-2).join('')].find(isPerson);
    if (owner) return { category, confidence: 0.7, reason: `its name says "${run.phrase}" of a ${owner}` };
    if (others.length === 0 && (isAboutPeople(table) || run.phrase === 'fullname'))
      return { category, confidence: 0.7, reason: `it is the "${run.phrase}" in ${table}` };
  }
  const word = spelled.join('');
  const category = isAboutPeople(table) ? ALONE.get(word) : undefined;
  return category && canHold(category, type)
    ? { category, confidence: 0.6, reason: `it is the "${word}" in ${table}` }
    : undefined;
}
