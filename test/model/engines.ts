/* The stand-in for the engines and the row comparison. All that they hand to the product comes from the world. */
import { digestOf } from '../../catalog/digest.ts';
import { groupBy } from '../../catalog/names.ts';
import { DifferenceMarks } from '../../checks/rows/marks.ts';
import { describeRules, heading, settledResult } from '../../cutover/planned.ts';
import { fingerprinted } from '../../store/marks.ts';
import { connectionOf, nameOf } from './world.ts';

const SECRET = 'the masking key of the model test';
const COLUMNS = [{ name: 'amount', nativeType: 'integer', type: { kind: 'integer' } }];

function harvestOf(world, connection) {
  if (world.silent.has(connection)) throw new Error('It does not answer.');
  const all = [...world.tables.values(), ...[...world.lake.keys()].map((id) => ({ id }))];
  const tables = all
    .filter(({ id }) => connectionOf(id) === connection)
    .map(({ id, isView, parent }) => ({
      schema: 'public',
      name: nameOf(id),
      kind: isView ? 'view' : 'table',
      columns: COLUMNS,
      indexes: [],
      foreignKeys: [],
      parents: parent && [{ schema: 'public', name: nameOf(parent) }],
    }));
  return { tables, defaultSchema: 'public', partlyVisible: [] };
}

/** Enough for planning. No socket is opened, and no sample can be taken. */
export function resourcesOver(world, store) {
  const open = async ({ name }) => ({
    engine: { harvest: async () => harvestOf(world, name) },
    slots: { runExclusive: (work) => work() },
  });
  const scratch = { withFolder: async () => ({}) };
  const cache = { get: async () => undefined, set: async () => {} };
  return { store, connections: { open, scratch }, cache, maskingSecret: SECRET };
}

/** What `advanceTable` would hand to the store after this look at the rows. */
export function outcomeOf({ pair, locations }, look) {
  const found = look.isUnread
    ? settledResult(pair, pair.settled ?? { verdict: 'unverified', message: 'It cannot be read.' })
    : resultOf(pair, look);
  const { result, markSets } = fingerprinted(found, SECRET);
  const rulesDigest = digestOf([locations, result.target, result.checks, result.applied]);
  return { result, markSets, rulesDigest, readInFull: look.isFull };
}

function resultOf(pair, { differences, isShallow, isQuiet }) {
  const result = { ...heading(pair), applied: describeRules(pair.rules), empty: isQuiet ? 'selection' : undefined };
  if (isShallow) {
    const gap = { check: 'statistics', severity: 'error', kind: 'row_count', message: 'The counts differ.' };
    const findings = differences.length > 0 ? [gap] : [];
    return { ...result, verdict: findings.length > 0 ? 'different' : 'consistent', findings };
  }
  const marks = new DifferenceMarks();
  for (const { kind, what } of differences) marks.add(kind, () => what);
  const findings = [...groupBy(differences, ({ kind }) => kind)].map(([kind, own]) => ({
    check: 'rows',
    severity: 'error',
    kind,
    message: `${own.length} ${kind}`,
    count: own.length,
    amount: kind === 'changed' ? String(own.reduce((sum, { size }) => sum + size, 0)) : undefined,
    marks: marks.of(kind),
  }));
  return { ...result, verdict: findings.length > 0 ? 'different' : 'equal', findings, rows: {} };
}
