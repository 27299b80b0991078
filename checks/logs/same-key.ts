import { groupBy } from '../../catalog/names.ts';
import { onBothSides } from '../../catalog/rules.ts';
import { say } from '../../catalog/sentence.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { BlockWriter, splitLine, unescapeCell } from '../../engines/lines.ts';
import { newFile } from '../../engines/scratch.ts';
import { subquery } from '../../engines/sql/select.ts';
import { type ComparedColumn, type Comparison, type Side, textOf } from '../comparison.ts';
import { surrogateRule } from '../rekeying/key-map.ts';
import { canHash, rowHash } from '../rows/encoding.ts';
import { eachPartition, removeFiles } from '../rows/partitions.ts';
import { readRows } from '../rows/reader.ts';
import type { ValueRule } from '../values/rule.ts';
import { mostTranslated, translated } from './translation.ts';

/** How the lake spells the values of one column. */
interface Spelling {
  column: ComparedColumn;
  read: ValueRule['read']['target'];
  /** How many different values there are. */
  values: number;
  /** Where a value has several texts, each but one, with that one. */
  aliases: Map<string, string>;
  /** The texts that are read as NULL, or NULL is read as. */
  nulls: string[];
}

const ONE_TEXT_EACH = ['boolean', 'integer', 'date', 'timestamp', 'uuid', 'text', 'binary'];

/**
 * SQL terms in which two rows of the lake agree exactly when the comparison would take their `columns` for equal.
 * Where a value may have several texts, as 7 and 007 do in a CSV file, the column's own rule reads them all first.
 */
export async function sameKeyTerms(comparison: Comparison, columns: ComparedColumn[]): Promise<string[]> {
  const { target } = comparison.sides;
  const spellings = await spellingsOf(
    comparison,
    columns.filter((column) => !hasOneTextEach(column)),
  );
  const terms: string[] = [];
  for (const column of columns) {
    const spelling = spellings.find((own) => own.column === column);
    const isRespelled = spelling && spelling.aliases.size + spelling.nulls.length > 0;
    terms.push(...(isRespelled ? await unitedTerms(target, spelling) : exactTerms(target, column)));
  }
  return terms;
}

export function hasOneTextEach({ rule, sides }: ComparedColumn): boolean {
  const { type, asText } = sides.target.value.column;
  const hasOneScale = type.kind === 'decimal' && type.scale !== undefined;
  const isAsItIs = type.kind !== 'text' || rule.domain === 'text';
  return rule.native.target && !asText && isAsItIs && (hasOneScale || ONE_TEXT_EACH.includes(type.kind));
}

/** A collation may take `a` and `A` for one text, which their hashes are not. */
function exactTerms(side: Side, column: ComparedColumn): string[] {
  const text = textOf(column, 'target', side);
  const { byCodePoint } = side.snapshot.dialect;
  if (byCodePoint) return [byCodePoint(text)];
  return canHash(side) ? [text, rowHash([column], 'target', side)] : [text];
}

async function unitedTerms(side: Side, { column, values, aliases, nulls }: Spelling): Promise<string[]> {
  const { snapshot, rows } = side;
  const { dialect } = snapshot;
  const text = textOf(column, 'target', side);
  const rendering = column.sides.target;
  const first = aliases.size > 0 ? `coalesce(${await translated(snapshot, rendering, aliases)}, ${text})` : text;
  const isNull = nulls.length > 0 && (await translated(snapshot, rendering, new Map(nulls.map((own) => [own, '1']))));
  const united = isNull ? `CASE WHEN ${isNull} IS NULL THEN ${first} END` : first;
  const term = dialect.byCodePoint?.(united) ?? united;

  const each = subquery('lakeproof_keys', { ...rows, columns: [{ value: term, name: 'k' }] });
  const distinct = subquery('lakeproof_values', { ...each, columns: ['k'], groupBy: ['k'] });
  const [[counted] = []] = await snapshot.query({ ...distinct, columns: [dialect.count()] });
  if (Number(counted) !== values) throw cannotUnite(column);
  return [term];
}

function cannotUnite(column: ComparedColumn): Unverifiable {
  return new Unverifiable(
    say`The lake spells values of ${column} in more ways than its engine can be told, so the changes of one key cannot be brought together. Give the column a target \`expression\` that spells each value one way.`,
  );
}

/** Reads the columns once, and brings the texts of each value together on disk. */
async function spellingsOf(comparison: Comparison, columns: ComparedColumn[]): Promise<Spelling[]> {
  if (columns.length === 0) return [];
  const { sides, folder, signal } = comparison;
  const spellings = columns.map(
    (column): Spelling => ({ column, read: ruleInLog(column).read.target, values: 0, aliases: new Map(), nulls: [] }),
  );
  const cells = new BlockWriter(newFile(folder));
  await readRows(columns, 'target', sides.target).eachLine((line) => {
    for (const [at, cell] of splitLine(line, columns.length).entries()) cells.write(`${at}\t${cell}\n`);
  });

  const spellingIn = (line: string): Spelling => spellings[Number.parseInt(line, 10)] as Spelling;
  const textIn = (line: string): string | null => unescapeCell(line.slice(line.indexOf('\t') + 1));
  const valueIn = (line: string): string => {
    const value = spellingIn(line).read(textIn(line));
    return `${Number.parseInt(line, 10)}${value === null ? '' : `=${value}`}`;
  };
  const note = (alike: string[]): void => {
    const spelling = spellingIn(alike[0] as string);
    const { column, aliases, nulls } = spelling;
    spelling.values++;
    if (alike.length === 1) return;
    // Copies, since a slice would keep its whole block alive.
    const texts = structuredClone(alike.flatMap((line) => textIn(line) ?? [])).sort();
    if (texts.length < alike.length) nulls.push(...texts);
    else for (const text of texts.slice(1)) aliases.set(text, texts[0] as string);
    if (aliases.size + nulls.length > mostTranslated(sides.target.snapshot, column.sides.target))
      throw cannotUnite(column);
  };
  const files = { source: [], target: [cells.flush()] };
  await eachPartition(files, {
    folder,
    signal,
    keyOf: valueIn,
    visit: (lines) => groupBy(lines.keys(), valueIn).forEach(note),
  });
  removeFiles(files);
  return spellings;
}

/** A table's own key map is made from its current rows, so until then its keys are read in the lake's terms. */
function ruleInLog(column: ComparedColumn): ValueRule {
  return column.references && !column.references.map ? unmappedRule(column) : column.rule;
}

export function unmappedRule({ name, sides }: ComparedColumn): ValueRule {
  return surrogateRule(
    name,
    onBothSides((side) => sides[side].value.column.type),
  );
}
