import { singulars, tokensOf } from '../tokens.ts';
import type { LogicalType } from '../types.ts';
import type { OwnCategory, PiiSign } from './signs.ts';
import { spelledOut } from './spelled-out.ts';
import { ABOUT_IT, ALONE, ASKS_ABOUT_IT, OF_A_PERSON, PEOPLE, PHRASES, WHERE, WHICH_ONE } from './vocabulary.ts';

export const BUILT_IN_CATEGORIES: readonly string[] = [...Object.keys(PHRASES), 'free_text'];

const LONGEST_PHRASE = 4;
const TABLE_DECORATIONS =
  /^(dim|tbl|stg|raw|data|info|detail|profile|master|list|history|hist|archive|stamm|v|t|d|\d+)s?$/;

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

/** The last telling word decides: `dim_customer` is about people, and `customer_segment` is not. */
export function isAboutPeople(table: string): boolean {
  return isPerson(spelledOut(tokensOf(table)).findLast((token) => !TABLE_DECORATIONS.test(token)) ?? '');
}

function canHold(category: string, { kind }: LogicalType): boolean {
  if (category === 'health' || category === 'special_category') return true;
  if (kind === 'date' || kind === 'timestamp') return category === 'birth_date';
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
  const runs = [...runsOf(tokens), ...runsOf(spelledOut(tokens))];
  const isTheThing = ({ before, after }: Run, category: string): boolean => {
    const [next = '', last = ''] = [after[0], after.at(-1)];
    if (category === 'birth_date' && /^(date|dt|on|at)$/.test(last)) return true;
    if (category === 'phone' && /^(code|cd|prefix)$/.test(last)) return false;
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
  for (const run of runs) {
    const category = Object.hasOwn(OF_A_PERSON, run.phrase) ? OF_A_PERSON[run.phrase] : undefined;
    if (!category || !isTheThing(run, category)) continue;
    // English puts the owner before the thing, French and Spanish after it. One letter is a table's prefix.
    const others = [...run.before, ...run.after]
      .filter((token) => token.length > 1 && !/^(de|du|del|of|number|no|nr)$/.test(token))
      .filter((token) => !WHICH_ONE.has(token) && (category === 'name' || !WHERE.has(token)));
    const owner = [others.at(-1) ?? '', others.slice(-2).join('')].find(isPerson);
    if (owner) return { category, confidence: 0.7, reason: `its name says "${run.phrase}" of a ${owner}` };
    if (others.length === 0 && (isAboutPeople(table) || run.phrase === 'fullname'))
      return { category, confidence: 0.7, reason: `it is the "${run.phrase}" in ${table}` };
  }
  const word = tokens.join('');
  const category = Object.hasOwn(ALONE, word) && isAboutPeople(table) ? ALONE[word] : undefined;
  return category && canHold(category, type)
    ? { category, confidence: 0.6, reason: `it is the "${word}" in ${table}` }
    : undefined;
}
