import { LIMITS } from '../../catalog/limits.ts';
import { say } from '../../catalog/sentence.ts';
import { plural } from '../../cutover/wording.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { parseLine } from '../../engines/lines.ts';
import { anyOf } from '../../engines/sql/select.ts';
import { type ComparedColumn, type Comparison, narrowed } from '../comparison.ts';
import { readRows } from '../rows/reader.ts';
import { isUnparsed, type Value, type ValueRule } from '../values/rule.ts';
import { hasOneTextEach, unmappedRule } from './same-key.ts';

/**
 * Throws if a deletion does not say which row it deletes: that row would stay, and might equal a stale one in the mart.
 * `deleted` is SQL that gives 1 for a deletion.
 */
export async function requireKeysOfDeletions(comparison: Comparison, deleted: string): Promise<void> {
  const hasKey = comparison.key.length > 0;
  const columns = hasKey ? comparison.key : comparison.columns;
  if (columns.length === 0) return;
  // A deleted row may refer to one that was deleted too, and so is in no key map.
  const rules = columns.map((column) => (column.references ? unmappedRule(column) : column.rule));
  const { target } = comparison.sides;
  const someIsNull = anyOf(columns.map(({ sides }) => target.snapshot.dialect.isNull(sides.target.value.sql)));
  const doubtful = columns.every(hasOneTextEach) ? narrowed(target, someIsNull) : target;
  const eachKey = (flag: 0 | 1, visit: (values: Value[], texts: (string | null)[]) => void): Promise<void> =>
    readRows(columns, 'target', narrowed(doubtful, `${deleted} = ${flag}`)).eachLine((line) => {
      const texts = parseLine(line, columns.length);
      visit(
        rules.map((rule, at) => rule.read.target(texts[at] ?? null)),
        texts,
      );
    });
  const isImpossible = (value: Value, at: number): boolean =>
    value === null
      ? (columns[at] as ComparedColumn).sides.source.value.column.nullable === false
      : isUnparsed(rules[at] as ValueRule, value);

  let unknown = 0;
  // A key that may hold NULL is a real one if some live row has it. These are counted until then.
  const withNull = new Map<string, number>();
  await eachKey(1, (values, texts) => {
    const isNull = (value: Value, at: number): boolean => value === null || texts[at] === null;
    if (values.some(isImpossible)) unknown++;
    else if (hasKey ? values.some(isNull) : values.every(isNull)) {
      const key = JSON.stringify(values);
      if (withNull.size < LIMITS.translatedTexts) withNull.set(key, (withNull.get(key) ?? 0) + 1);
      else unknown++;
    }
  });
  if (withNull.size > 0) await eachKey(0, (values) => withNull.delete(JSON.stringify(values)));
  for (const rows of withNull.values()) unknown += rows;
  if (unknown === 0) return;
  throw new Unverifiable(
    hasKey
      ? say`\`deleted_when\` holds for ${plural(unknown, 'row')} whose key is NULL or does not read as the key's type, so it is not known what was deleted. Set a \`key\` that deletions carry, or take it from where they have it with a target \`expression\`, such as coalesce(after.id, before.id). If they delete nothing, leave them out with a target \`query\`.`
      : say`\`deleted_when\` holds for ${plural(unknown, 'row')} whose values no row of the mart can have, so it is not known what was deleted. Set a \`key\` that deletions carry.`,
  );
}
