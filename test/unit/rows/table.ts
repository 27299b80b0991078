/* Two tables as the checks see them, with no engine behind them. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { LINE_START } from '../../../engines/lines.ts';
import { PostgresDialect } from '../../../engines/postgres/dialect.ts';
import { ruleFor } from '../values/judge.ts';

function columnOf(name, [source, target = source, options = {}]) {
  const side = (type, peer) => ({ value: { sql: `"${name}"`, column: { name, nativeType: type.kind, type } }, peer });
  const sides = { source: side(source, target), target: side(target, source) };
  return { name, sides, rule: ruleFor(source, target, options) };
}

/** `types` has, for each column, the mart's type, the lake's, and its options. `source` and `target` add to the snapshots. */
export function tableOf(types, key, { rules = {}, source = {}, target = {} } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'lakeproof-unit-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const columns = Object.entries(types).map(([name, own]) => columnOf(name, own));
  const side = (snapshot, local) => ({
    snapshot: { dialect: new PostgresDialect(true), columns: [], notes: [], ...snapshot },
    rows: { relation: 't', filters: [] },
    local,
  });
  return {
    columns,
    key: key.map((name) => columns.find((column) => column.name === name)),
    sides: { source: side(source, false), target: side(target, true) },
    rules: { checks: ['rows'], ...rules },
    folder,
    signal: new AbortController().signal,
  };
}

/** A row as an engine streams it. */
export const lineOf = (row) => LINE_START + row.map((cell) => cell ?? '\\N').join('\t');
