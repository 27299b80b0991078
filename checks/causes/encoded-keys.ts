import type { Sides } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { RawFinding } from '../../cutover/results.ts';
import { adviceOn } from '../../cutover/wording.ts';
import type { Row } from '../../engines/engine.ts';
import { eachLine, parseLine } from '../../engines/lines.ts';
import type { ComparedColumn, Comparison } from '../comparison.ts';
import { isUnparsed, type Value, type ValueRule } from '../values/rule.ts';
import { type Candidate, candidatesFor, describeEncoding, ENOUGH_EQUAL, telling } from './encodings.ts';
import { type EachText, findKeyFormat, keepingDates } from './formatted-keys.ts';
import { describeSpelling, type Spelling, sideSpellingDates, spellingOption } from './spellings.ts';

/** A column, by its position, and the encoding or format under which its unpaired rows share their values. */
export type EncodedKey = [column: number, encoding: Candidate | Spelling];

/** Some of the lake's values as one rule reads them, and those of them that the mart has too. */
interface Trial {
  rule: ValueRule;
  values: Set<Value>;
  shared: Set<Value>;
}

const LAKE_ROWS = 100;
const LONGEST_LINE = 100_000;

/** An encoded key leaves every row unpaired, and no cell to show it. `strays` are the files of those rows. */
export async function findEncodedKeys(
  table: Comparison,
  strays: Sides<string[]>,
  eachText: EachText,
): Promise<EncodedKey[]> {
  const found: EncodedKey[] = [];
  for (const [at, encoding] of await findEncodings(table, strays)) {
    const column = table.columns[at] as ComparedColumn;
    const rivals = [{ other: column.rule.withOptions({ encoding }) as ValueRule }];
    // Under a wrong encoding every number is some date.
    const isHarmless = column.rule.encoding || (await keepingDates(column, 'target', rivals, eachText)).length > 0;
    if (isHarmless) found.push([at, encoding]);
  }
  for (const column of table.key.length > 0 ? table.key : table.columns) {
    const at = table.columns.indexOf(column);
    const format = found.some(([other]) => other === at)
      ? undefined
      : await findKeyFormat(table, column, strays, eachText);
    if (format) found.push([at, format]);
  }
  return found;
}

async function findEncodings(
  { columns, key, signal }: Comparison,
  strays: Sides<string[]>,
): Promise<[number, Candidate][]> {
  const lakeRows: Row[] = [];
  await eachLine(strays.target, signal, (line) => {
    if (lakeRows.length < LAKE_ROWS && line.length < LONGEST_LINE) lakeRows.push(parseLine(line, columns.length));
  });
  const tried = (key.length > 0 ? key : columns).flatMap((column) => {
    const at = columns.indexOf(column);
    const texts = [...new Set(lakeRows.flatMap((row) => row[at] ?? []))];
    const others = candidatesFor(column, texts)
      .map(([encoding, rule]) => ({ ...trialOf(rule, texts), encoding }))
      .filter(({ values }) => values.size > 0);
    return others.length > 0 ? [{ at, texts, present: trialOf(column.rule, texts), others }] : [];
  });
  if (tried.length === 0) return [];

  await eachLine(strays.source, signal, (line) => {
    const row = parseLine(line, columns.length);
    for (const { at, present, others } of tried) {
      const text = row[at] ?? null;
      // The mart's value depends on what it is compared as, and not on the lake's encoding.
      const byDomain = new Map<string, Value>();
      for (const { rule, values, shared } of [present, ...others]) {
        const value = byDomain.get(rule.domain) ?? rule.read.source(text);
        byDomain.set(rule.domain, value);
        if (values.has(value)) shared.add(value);
      }
    }
  });
  return tried.flatMap(({ at, texts, present, others }): [number, Candidate][] => {
    const [best] = others.sort((a, b) => b.shared.size - a.shared.size);
    const isBetter = best && best.shared.size > present.shared.size && best.shared.size >= ENOUGH_EQUAL * texts.length;
    return isBetter ? [[at, best.encoding]] : [];
  });
}

function trialOf(rule: ValueRule, texts: string[]): Trial {
  const values = texts.map(rule.read.target).filter((value) => value !== null && !isUnparsed(rule, value));
  return { rule, values: new Set(telling(values, (value) => value)), shared: new Set() };
}

/** The rows that do not pair are the error. This only says why. */
export function encodedKeyFinding(column: ComparedColumn, way: EncodedKey[1]): RawFinding {
  const { cause, suggestion, how } =
    typeof way === 'object'
      ? {
          cause: 'date_format' as const,
          suggestion: spellingOption(way),
          how: describeSpelling(way, sideSpellingDates(column) ?? 'target'),
        }
      : { cause: 'encoded' as const, suggestion: `encoding: ${way}`, how: describeEncoding(way) };
  return {
    ...{ check: 'rows', severity: 'warning', kind: 'unpaired', column: column.name, cause, suggestion },
    message: say`Rows do not pair because \`${column}\` is ${words(how)}.${words(adviceOn(suggestion))}`,
  };
}
