import type { TableRules } from './entry.ts';

/** Quoted text and comments are matched too, so that what they hold is passed over. */
const TOKENS = /'[^']*'|"[^"]*"|`[^`]*`|--.*|\/\*[\s\S]*?\*\/|(?<![:\w]):as_of\b/g;
const PLACEHOLDER = ':as_of';

/** Stands for the business date where a query is only looked at. */
export const EARLY_DAY = '2000-01-01';

export function mentionsAsOf(sql: string): boolean {
  return sql.match(TOKENS)?.includes(PLACEHOLDER) === true;
}

/** `day` is YYYY-MM-DD, which every engine quotes alike. */
export function withAsOf(sql: string, day: string): string {
  return sql.replace(TOKENS, (token) => (token === PLACEHOLDER ? `'${day}'` : token));
}

/** Whether the business date decides which rows or values are compared. */
export function dependsOnAsOf({ where, query, deleted_when = '', layers, rules = [] }: TableRules): boolean {
  const conditions = rules.flatMap(({ test }) => (test.kind === 'condition' ? [test.sql] : []));
  const expressions = layers.flatMap(({ types, columns }) => [...types, ...columns]).map(([, set]) => set.expression);
  return [
    deleted_when,
    ...[where, query, ...expressions, ...conditions].flatMap((sides) => Object.values(sides ?? {})),
  ].some(mentionsAsOf);
}

const AS_UPPER_BOUND =
  /(<=?|\bbetween\s+(date\s*)?'[^']*'\s+and)\s*(date|timestamp|cast\s*\(|date\s*\()?\s*:as_of\b|:as_of\s*>=?/gi;

/** Whether a later business date selects all that an earlier one did. It errs toward no. */
export function growsWithAsOf(sql: string): boolean {
  if (!mentionsAsOf(sql)) return true;
  return !mentionsAsOf(sql.replace(AS_UPPER_BOUND, '')) && !/\b(not(?!\s+null)|except|max|case)\b/i.test(sql);
}

export function isDay(text: string): boolean {
  const time = Date.parse(text);
  return /^\d{4}-\d\d-\d\d$/.test(text) && !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
}
