import { raw } from '../../catalog/raw.ts';
import { SIDES } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { RawFinding } from '../../cutover/results.ts';
import { plural } from '../../cutover/wording.ts';
import { parseLine } from '../../engines/lines.ts';
import type { OpenTable } from '../opening.ts';
import { EXAMPLES_SHOWN } from '../quality/copy.ts';
import { readRows } from '../rows/reader.ts';
import { isUnmapped } from './key-map.ts';
import { type Mapping, mapKeys, PLACES } from './mapping.ts';

/** What is wrong with the table's own key map, and with its references. Equal rows hold no unmapped reference. */
export async function checkKeys(table: OpenTable, rowsAreEqual: boolean): Promise<RawFinding[]> {
  const { pairing, comparison, plan } = table;
  // A column that the lake lacks is an error already.
  const canMap = pairing.surrogate && comparison.key.length > 0;
  const mapping = table.mapping ?? (canMap ? await mapKeys(table, false) : undefined);
  const guessed = comparison.columns.filter(
    ({ references }) => references?.map?.isFuzzy && references.dimension !== plan.id,
  );
  return [
    ...(mapping?.findings ?? []),
    ...(rowsAreEqual ? [] : await unmappedReferences(table)),
    ...fuzzyFindings(mapping),
    ...guessed.map(({ name, references }): RawFinding => {
      const message = say`\`${words(name)}\` is compared through ${words(references?.dimension ?? '')}, whose key map rests on \`match\`. It counts toward the gate once a lead has accepted this table.`;
      return { check: 'keys', severity: 'warning', kind: 'fuzzy_pairs', column: name, message };
    }),
  ];
}

function fuzzyFindings(mapping: Mapping | undefined): RawFinding[] {
  if (!mapping?.fuzzyPairs) return [];
  const { column, count, weakest } = mapping.fuzzyPairs;
  const groups = weakest
    .slice(0, EXAMPLES_SHOWN)
    .map(({ source, target }) => ({ key: { [column]: source }, source, target }));
  const message = say`\`match\` paired ${plural(count, 'row')} by likeness alone. The table counts toward the gate once a lead has accepted it.`;
  const location = groups.length > 0 ? { groups } : undefined;
  return [{ check: 'keys', severity: 'warning', kind: 'fuzzy_pairs', column, message, count, location }];
}

async function unmappedReferences({ comparison, pairing }: OpenTable): Promise<RawFinding[]> {
  const columns = comparison.columns.filter(({ name, references }) => references && name !== pairing.surrogate?.name);
  const findings: RawFinding[] = [];
  for (const side of columns.length > 0 ? SIDES : []) {
    const tallies = columns.map((column) => ({ column, count: 0, examples: new Set<string | null>() }));
    const own = comparison.sides[side];
    await readRows(columns, side, own, { ...own.rows, ranges: 1 }).eachLine((line) => {
      const row = parseLine(line, columns.length);
      for (const [at, tally] of tallies.entries()) {
        const text = row[at] ?? null;
        if (!isUnmapped(tally.column.rule.read[side](text))) continue;
        tally.count++;
        if (tally.examples.size < EXAMPLES_SHOWN) tally.examples.add(text);
      }
    });
    for (const { column, count, examples } of tallies.filter((tally) => tally.count > 0)) {
      findings.push({
        ...{
          check: 'keys',
          severity: 'error',
          kind: `unmapped_reference_in_${PLACES[side]}`,
          column: column.name,
          count,
        },
        message: say`\`${column}\` of ${plural(count, `${PLACES[side]} row`)} is a key that is unmapped or ambiguous in ${words(column.references?.dimension ?? '')}.`,
        location: { groups: [...examples].sort().map((text) => ({ key: { [column.name]: raw(text) } })) },
      });
    }
  }
  return findings;
}
