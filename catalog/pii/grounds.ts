// A dismissal answers the grounds that stood when it was given, and does not hold for a column that has another.
// Grounds are stored with the dismissal, so their spelling is part of the store's format.

import { type ColumnNode, isMasked, ownFlagsOf, type StoredReview } from './column-node.ts';

/** Whether the dismissal has answered all that speaks against the column now. */
export function answers({ grounds }: StoredReview, node: ColumnNode): boolean {
  // Format 2 knew no columns of queries.
  if (!grounds) return node.query === undefined;
  const answered = new Set(grounds);
  return groundsOf(node, shownCategories).every((ground) => answered.has(ground));
}

/** What a dismissal of these columns answers. Values that bear out a flag later on are nothing new. */
export function groundsToAnswer(nodes: ColumnNode[]): string[] {
  const allCategories = (node: ColumnNode): string[] => [
    ...shownCategories(node),
    ...[...ownFlagsOf(node), node.flag ?? []].flat().map(({ category }) => category),
  ];
  return [...new Set(nodes.flatMap((node) => groundsOf(node, allCategories)))];
}

/** What its values or a person have shown it to hold. A new flag by the same name is only better detection. */
function shownCategories({ facts, review }: ColumnNode): string[] {
  return [facts.evidence ?? [], facts.misplaced?.category ?? [], review?.category ?? []].flat();
}

function groundsOf(node: ColumnNode, categoriesOf: (node: ColumnNode) => string[]): string[] {
  return [
    // Another text of a query may give any values, and a partner of another name is another column.
    `name ${node.name.toLowerCase()} in ${node.query ?? 'table'}`,
    ...(node.facts.isTraced === false ? ['untraced'] : []),
    ...categoriesOf(node).map((category) => `holds ${category}`),
    ...maskedSourcesOf(node).flatMap((source) => [
      `from ${source.id}`,
      ...categoriesOf(source).map((category) => `${category} from ${source.id}`),
    ]),
  ];
}

/** All the way up, since a view in between can be redefined. */
function maskedSourcesOf(node: ColumnNode): ColumnNode[] {
  const reached = new Set([node]);
  for (const { sources, originals, predecessors, possibleSources } of reached)
    for (const source of [...sources, ...originals, ...predecessors, ...possibleSources])
      if (isMasked(source)) reached.add(source);
  return [...reached].slice(1);
}
