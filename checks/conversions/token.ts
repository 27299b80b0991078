import { hash } from 'node:crypto';
import type { SideName } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { type Converting, textField } from '../../engines/sql/converting.ts';
import { dataConstant } from '../../engines/sql/data.ts';
import type { Dialect } from '../../engines/sql/dialect.ts';
import { hashOfTexts } from '../../engines/sql/hash.ts';
import type { HashField } from '../../engines/sql/values.ts';
import type { ComparedColumn } from '../comparison.ts';
import { clockInSql } from './clock-sql.ts';
import type { Tokens } from './conversion.ts';
import { lookUp } from './search.ts';

/** One side of a column, and the SQL that it speaks. */
interface Cell {
  column: ComparedColumn;
  name: SideName;
  dialect: Dialect;
  converting: Converting;
}

/**
 * The field that is hashed in place of a column's text. The first character tells the kinds of token apart: `#` for
 * a digest, `s` or `t` for a side's text, and `!` for doubt. Whatever comes out as NULL on the way is in doubt.
 */
export function tokenField(column: ComparedColumn, name: SideName, dialect: Dialect, tokens: Tokens): HashField {
  const { converting } = dialect;
  if (!converting) throw new Unverifiable(say`The ${name}'s engine cannot convert values.`);
  const cell = { column, name, dialect, converting };
  const known = [...listedTokens(cell, tokens.listed), ...otherTokens(cell, tokens.others)];
  const doubt = `'!${name}'`;
  const ofValue = known.length > 0 ? `coalesce(${known.join(', ')}, ${doubt})` : doubt;
  const isNull = dialect.isNull(column.sides[name].value.sql);
  return textField(`CASE WHEN ${isNull} THEN ${digestToken(cell, null)} ELSE ${ofValue} END`);
}

function digestToken({ column, name }: Cell, text: string | null): string {
  return `'#${hash('sha256', JSON.stringify(column.rule.read[name](text))).slice(0, 16)}'`;
}

/** Not every server can be sent every character, or can compare without a collation. Such texts are found by their hash. */
function listedTokens(cell: Cell, listed: string[]): string[] {
  const { column, name, dialect, converting } = cell;
  const { byCodePoint } = dialect;
  // Half a surrogate pair is in no column, and would be hashed as another character.
  const texts = [...new Set(listed)].filter((text) => !/\p{Surrogate}/u.test(text)).sort();
  const isPlain = (text: string): boolean => byCodePoint !== undefined && /^[ -[\]-~]*$/.test(text);
  const fields = [{ ...column.sides[name], withLength: true }];

  const plain = texts.filter(isPlain).map((text): [string, string] => [dialect.literal(text), digestToken(cell, text)]);
  const hashed = texts
    .filter((text) => !isPlain(text))
    .map((text) => ({ text, number: hashOfTexts(fields, [text]) }))
    .sort((a, b) => (a.number < b.number ? -1 : 1))
    .map(({ text, number }): [string, string] => [dialect.number(number), digestToken(cell, text)]);
  const lookUps: string[] = [];
  if (plain.length > 0) lookUps.push(lookUp(exactText(cell), plain, converting));
  if (hashed.length > 0) lookUps.push(lookUp(hashOf(cell, fields), hashed, converting));
  return lookUps.map(dataConstant);
}

function hashOf({ dialect, name }: Cell, fields: HashField[]): string {
  if (!dialect.hash) throw new Unverifiable(say`The ${name}'s engine cannot hash.`);
  return dialect.hash(fields);
}

function otherTokens(cell: Cell, others: Tokens['others']): string[] {
  if (!others || others.clock?.steps.length === 0) return [];
  const { column, name, dialect, converting } = cell;
  const { readAs, clock } = others;
  const text = clock
    ? dataConstant(clockInSql(column.sides[name].value, clock, dialect, converting))
    : // A semicolon would end the field. No date that `clockInSql` writes has either mark.
      `replace(replace(${exactText(cell)}, '!', '!!'), ';', '!,')`;
  return [converting.concat([`'${readAs.charAt(0)}'`, text])];
}

function exactText({ column, name, dialect }: Cell): string {
  const text = dialect.text(column.sides[name]);
  return dialect.byCodePoint?.(text) ?? text;
}
