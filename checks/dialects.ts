import { otherSide, SIDES, type SideName } from '../catalog/rules.ts';
import { say, words } from '../catalog/sentence.ts';
import type { Difference, RawFinding } from '../cutover/results.ts';
import { adviceOn } from '../cutover/wording.ts';
import { Unverifiable } from '../engines/errors.ts';
import type { Dispute, RivalDialect } from '../engines/rivals.ts';
import type { ComparedColumn, Comparison } from './comparison.ts';

/* What it means for a comparison that its text files could be read in another dialect. */

type Cell = string | null;

const CUT_MARK = '…';

const warning = (message: RawFinding['message']): RawFinding => ({
  check: 'access',
  severity: 'warning',
  kind: 'other_dialect',
  message,
});

/** Adds the dialect under which most of the examples would not differ, if there is one. */
export function withDialectAdvice(findings: RawFinding[], table: Comparison, examples: Difference[]): RawFinding[] {
  if (examples.length === 0) return findings;
  const [best] = SIDES.flatMap((side) =>
    (table.sides[side].snapshot.rivals ?? []).map((rival) => ({
      rival,
      side,
      explained: examples.filter((example) => explains(rival, side, example, examples, table)),
    })),
  )
    .filter(({ rival, side, explained }) =>
      explained.some((example) => !rival.needsEmptyText || cellsOf(example, side).includes(null)),
    )
    .sort(
      (a, b) => b.explained.length - a.explained.length || Number(a.rival.isOverruled) - Number(b.rival.isOverruled),
    );
  if (!best) return findings;
  const { option, isOverruled } = best.rival;
  const fact = say`Some values that differ would be equal if the text files were read in another dialect.`;
  if (isOverruled)
    return [
      ...findings,
      warning(say`${fact} It is \`${words(option)}\`, but their options or Hive's separator say otherwise.`),
    ];
  // A column option that accepts the same differences would accept true faults too.
  const isExplained = ({ column, cause }: RawFinding): boolean =>
    best.explained.some((example) => example.column === column && example.cause === cause);
  return [
    ...findings.map((finding) => (isExplained(finding) ? { ...finding, suggestion: undefined } : finding)),
    { ...warning(say`${fact}${words(adviceOn(option))}`), suggestion: option },
  ];
}

function cellsOf(example: Difference, side: SideName): Cell[] {
  return example.kind === 'changed' ? [example[side] ?? null] : Object.values(example.key);
}

function explains(
  rival: RivalDialect,
  side: SideName,
  example: Difference,
  examples: Difference[],
  { columns }: Comparison,
): boolean {
  const other = otherSide(side);
  if (example.kind === 'changed') {
    const column = columns.find(({ name }) => name === example.column);
    return column !== undefined && mends(rival, column, side, example[side] ?? null, example[other] ?? null);
  }
  // A row whose key was misread is extra on one side and missing on the other.
  const own = side === 'target' ? 'extra' : 'missing';
  const partners = examples.filter(({ kind }) => kind !== 'changed' && kind !== own);
  const isMended = (column: ComparedColumn): boolean =>
    column.name in example.key &&
    partners.some(({ key }) => mends(rival, column, side, example.key[column.name] ?? null, key[column.name] ?? null));
  return example.kind === own && columns.some(isMended);
}

/** Whether the rival reads `theirs` where the file was read as `ours`. */
function mends(rival: RivalDialect, { rule }: ComparedColumn, side: SideName, ours: Cell, theirs: Cell): boolean {
  if (ours?.endsWith(CUT_MARK) && theirs !== null) {
    // Only the starts of long values are kept, and this one may end within an escape.
    const start = ours.slice(0, -CUT_MARK.length).replace(/\\+$/, '');
    return rival.reread(start).some((value) => value && value !== start && theirs.startsWith(value));
  }
  const wanted = rule.read[otherSide(side)](theirs);
  return rule.read[side](ours) !== wanted && rival.reread(ours).some((value) => rule.read[side](value) === wanted);
}

/** A column's options may make both readings one value. What a query or an expression makes of them is not known. */
function matters({ column, ours, theirs }: Dispute, side: SideName, columns: ComparedColumn[]): boolean {
  const read = columns.find(({ name }) => name === column)?.rule.read[side];
  return !read || read(ours) !== read(theirs);
}

/** For a table in which nothing differs. It throws where the files' own writer would probably read other values. */
export function dialectDoubts({ sides, columns }: Comparison): RawFinding[] {
  const [dispute] = SIDES.flatMap((side) =>
    (sides[side].snapshot.disputes ?? []).filter((one) => matters(one, side, columns)),
  );
  if (dispute)
    throw new Unverifiable(
      say`The text files are named as ${words(dispute.writer)}'s, which reads an empty cell, quotes or its word for NULL in another way. They match only in the standard dialect. Set \`${words(dispute.option)}\` for ${words(dispute.writer)}'s default, or \`csv: { dialect: standard }\` if they were written so.`,
    );
  const rivals = SIDES.flatMap((side) => sides[side].snapshot.rivals ?? []);
  const likely = rivals.find(({ doubt }) => doubt === 'likely');
  if (likely)
    throw new Unverifiable(
      say`The text files are named as Spark's, which reads two backslashes within quotes as one. They match only if it is two. Set \`${words(likely.option)}\` for Spark's default, or \`csv: { escape: none }\` if they were written without it.`,
    );
  const hasNullValues = columns.some(({ rule }) => rule.read.target('\\N') === null);
  const possible = rivals.find(({ doubt, isOnlyMarker }) => doubt && !(isOnlyMarker && hasNullValues));
  if (!possible) return [];
  return [
    warning(
      say`The text files also fit \`${words(possible.option)}\`, under which they hold other values. Set \`csv.dialect\` to confirm how they are read.`,
    ),
  ];
}
