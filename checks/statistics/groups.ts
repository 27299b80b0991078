import { type Raw, raw, rawCells } from '../../catalog/raw.ts';
import { onBothSides, type Sides } from '../../catalog/rules.ts';
import { type Sentence, say } from '../../catalog/sentence.ts';
import type { RowLocation } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';
import type { ComparedColumn } from '../comparison.ts';
import { mergeFigures, noFigures, showValue } from './figures.ts';
import type { Group, Groups } from './gather.ts';

const GROUPS_SHOWN = 10;

export function emptyGroup(columns: ComparedColumn[], values: Group['values'] = []): Group {
  return { values, rows: 0, figures: columns.map(noFigures) };
}

export function mergeGroups(columns: ComparedColumn[], groups: Iterable<Group>): Group {
  return [...groups].reduce(
    (all, group) => ({
      values: group.values,
      rows: all.rows + group.rows,
      figures: columns.map(({ rule }, at) =>
        mergeFigures(rule.domain, all.figures[at] ?? noFigures(), group.figures[at] ?? noFigures()),
      ),
    }),
    emptyGroup(columns),
  );
}

/** Each group beside its counterpart, which is empty where the other side has no such rows. */
export function pairGroups(columns: ComparedColumn[], sides: Sides<Groups>): Sides<Group>[] {
  const all = new Map([...sides.target, ...sides.source]);
  return [...all.keys()]
    .sort()
    .map((id) => onBothSides((side) => sides[side].get(id) ?? emptyGroup(columns, all.get(id)?.values)));
}

/** " in 2 of 12 groups", or nothing where the rows are not grouped. */
export function inGroups(by: ComparedColumn[], some: unknown[], all: unknown[]): Sentence {
  return by.length > 0 ? say` in ${count(some.length)} of ${plural(all.length, 'group')}` : say``;
}

export function locateGroups(
  by: ComparedColumn[],
  groups: Sides<Group>[],
  figureOf?: (group: Group) => string,
): RowLocation<Raw> | undefined {
  if (by.length === 0) return undefined;
  const keyOf = ({ values }: Group): Record<string, string | null> =>
    Object.fromEntries(
      by.map(({ name, rule }, at) => [
        name,
        typeof values[at] === 'string' ? showValue(rule.domain, values[at]) : null,
      ]),
    );
  return {
    groups: groups.slice(0, GROUPS_SHOWN).map((pair) => ({
      key: rawCells(keyOf(pair.source)),
      isLakeOnly: pair.source.rows === 0,
      ...(figureOf && onBothSides((side) => raw(figureOf(pair[side])))),
    })),
  };
}
