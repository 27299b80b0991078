import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createMart, SERVERS, services } from '../support/marts.ts';
import { messagesOf, Project } from '../support/project.ts';
import { spell, TYPES } from './random-types.ts';

const SEED = Number(process.env.SEED ?? 20_240_229);
const RUNS = Number(process.env.RUNS ?? 12);

function tables(dialect) {
  const column = fc
    .constantFrom(...TYPES.filter((type) => type[dialect]))
    .chain((type) => fc.record({ type: fc.constant(type), lake: fc.constantFrom(...type.lake) }));
  return fc.array(column, { minLength: 1, maxLength: 6, size: 'max' }).chain((columns) => {
    const row = fc.tuple(...columns.map(({ type }) => fc.option(type.values, { freq: 6 })));
    const edit = fc.record({
      kind: fc.constantFrom('drop', 'double', 'change', 'change', 'add'),
      at: fc.nat(),
      column: fc.nat(),
      row,
    });
    const keyable = [...columns.keys()].filter((at) => columns[at].type.key);
    return fc.record({
      columns: fc.constant(columns),
      key: fc.subarray(keyable, { maxLength: Math.min(2, keyable.length) }),
      rows: fc.array(row, { minLength: 1, maxLength: 40, size: 'max' }),
      edits: fc.array(edit, { minLength: 1, maxLength: 8 }),
    });
  });
}

function edited(rows, edits) {
  const copy = [...rows];
  for (const { kind, at, column, row } of edits) {
    const index = at % copy.length;
    if (kind === 'add' || copy.length === 0) copy.push(row);
    else if (kind === 'drop') copy.splice(index, 1);
    else if (kind === 'double') copy.push(copy[index]);
    else copy[index] = copy[index].with(column % row.length, row[column % row.length]);
  }
  return copy;
}

/** The rule of docs/equality.md for rows, on identities in memory. */
function expectedCounts(mart, lake, key) {
  const extra = [...lake];
  const take = (matches) => extra.some(matches) && extra.splice(extra.findIndex(matches), 1);
  const unequal = mart.filter((row) => !take((other) => other.every((value, at) => value === row[at])));
  const missing = unequal.filter(
    (row) => key.length === 0 || !take((other) => key.every((at) => other[at] === row[at])),
  );
  return {
    source: mart.length,
    target: lake.length,
    missing: missing.length,
    extra: extra.length,
    changed: unequal.length - missing.length,
  };
}

function lakeQuery(columns, rows) {
  const select = (row) =>
    `select ${columns.map(({ type, lake }, at) => `(${spell(type, 'lake', row[at] ?? null)})::${lake} as c${at}`)}`;
  return [`${select([])} where false`, ...rows.map(select)].join(' union all ');
}

describe.each(SERVERS)('a random table on %s', (engine) => {
  it.skipIf(!services[engine])(
    'equals its copy, and after edits has the counts of a comparison in memory',
    async () => {
      const mart = await createMart(engine);
      const dialect = mart.connection.type;
      const holds = async ({ columns, key, rows, edits }) => {
        await mart.run(`drop table if exists t; create table t (${columns.map(({ type }, at) => `c${at} ${type[dialect]}`)});
        insert into t values ${rows.map((row) => `(${row.map((value, at) => spell(columns[at].type, dialect, value))})`)}`);
        for (const copy of [rows.toReversed(), edited(rows, edits)]) {
          const project = new Project();
          await project.parquet('t.parquet', lakeQuery(columns, copy));
          const counts = expectedCounts(rows, copy, key);
          const isEqual = counts.missing + counts.extra + counts.changed === 0;
          const results = [];
          for (const strategy of ['stream', 'fingerprint']) {
            const table = await project.compare(
              mart.connection,
              { key: key.map((at) => `c${at}`), strategy },
              { full: true },
            );
            expect(table.rows, `${messagesOf(table)} ${JSON.stringify(table.examples)}`).toEqual(counts);
            expect(table.verdict).toBe(isEqual ? 'equal' : 'different');
            if (isEqual) expect(table.findings.filter(({ check }) => check === 'statistics')).toEqual([]);
            results.push(table.changedCells);
          }
          expect(results[0]).toEqual(results[1]);
        }
      };
      await fc
        .assert(fc.asyncProperty(tables(dialect), holds), { seed: SEED, numRuns: RUNS, endOnFailure: true })
        .finally(mart.end);
    },
    30_000 * RUNS,
  );
});
