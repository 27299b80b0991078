import { otherSide, SIDES, type SideName } from '../catalog/rules.ts';
import { Sentence, say, words } from '../catalog/sentence.ts';
import type { Difference, RawFinding } from '../cutover/results.ts';
import { adviceOn } from '../cutover/wording.ts';
import type { Rendering } from '../engines/engine.ts';
import { Unverifiable } from '../engines/errors.ts';
import type { RivalDialect } from '../engines/rivals.ts';
import type { ComparedColumn, Comparison } from './comparison.ts';

/* What it means for a comparison that its text files could be read in another dialect. */

type Cell = string | null;

const CUT_MARK = '…';
const DIALECT_OPTIONS = ['dialect', 'quote', 'escape', 'null_marker'] as const;

const warning = (message: RawFinding['message']): RawFinding => ({
  check: 'access',
  severity: 'warning',
  kind: 'other_dialect',
  message,
});

function withoutSuggestion(finding: RawFinding): RawFinding {
  const { message, suggestion, rawSuggestion } = finding;
  // Such advice is the message's last part.
  if (rawSuggestion && message instanceof Sentence)
    return { ...finding, rawSuggestion: undefined, message: new Sentence(message.parts.slice(0, -1)) };
  if (!suggestion) return finding;
  const unadvised = (text: string): string => text.replace(adviceOn(suggestion), '');
  return {
    ...finding,
    suggestion: undefined,
    message: message instanceof Sentence ? message.rewrite(unadvised) : message,
  };
}

/** Adds advice on the dialect. Where that says how NULL is written, no column option is suggested for a second way. */
export function withDialectAdvice(findings: RawFinding[], table: Comparison, examples: Difference[]): RawFinding[] {
  const advised = withBestRival(findings, table, examples);
  const isDeclared = DIALECT_OPTIONS.some((option) => table.rules.csv?.[option] !== undefined);
  const isSuggested = advised.some(({ kind, suggestion }) => kind === 'other_dialect' && suggestion);
  if (!isDeclared && !isSuggested) return advised;
  const isUntyped = ({ value: { column } }: Rendering): boolean =>
    column.type.kind === 'text' && Boolean(column.type.untyped);
  const hidesNulls = ({ column, suggestion = '' }: RawFinding): boolean =>
    /^(empty_is_null|null_values):/.test(suggestion) &&
    table.columns.some(({ name, sides }) => name === column && SIDES.some((side) => isUntyped(sides[side])));
  return advised.map((finding) => (hidesNulls(finding) ? withoutSuggestion(finding) : finding));
}

/** Adds the dialect under which most of the examples would not differ, if there is one. */
function withBestRival(findings: RawFinding[], table: Comparison, examples: Difference[]): RawFinding[] {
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
      warning(say`${fact} It is \`${words(option)}\`, but their options, names or separator say otherwise.`),
    ];
  // A column option that accepts the same differences would accept true faults too.
  const isExplained = ({ column, cause }: RawFinding): boolean =>
    best.explained.some((example) => example.column === column && example.cause === cause);
  return [
    ...findings.map((finding) => (isExplained(finding) ? withoutSuggestion(finding) : finding)),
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

/** For a table in which nothing differs. It throws where the files' own writer would probably read other values. */
export function dialectDoubts({ sides, columns }: Comparison): RawFinding[] {
  const rivals = SIDES.flatMap((side) => sides[side].snapshot.rivals ?? []);
  const likely = rivals.find(({ doubt }) => doubt === 'likely');
  if (likely)
    throw new Unverifiable(
      say`The text files are named as Spark's, which reads two backslashes within quotes as one. They match only if it is two. Set \`${words(likely.option)}\` for Spark's default, or \`csv: { escape: none }\` if they were written without it.`,
    );
  const hasNullValues = columns.some(({ rule }) => rule.read.target('\\N') === null);
  // `null_values` settles the marker, but not the empty cells, which beside a marker are empty text.
  const isSettled = (rival: RivalDialect): boolean => hasNullValues && rival.isOnlyMarker && !rival.needsEmptyText;
  const possible = rivals.find((rival) => rival.doubt && !isSettled(rival));
  if (!possible) return [];
  return [
    warning(
      say`The text files also fit \`${words(possible.option)}\`, under which they hold other values. Set \`csv.dialect\` to confirm how they are read.`,
    ),
  ];
}
