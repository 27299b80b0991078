import { setTimeout } from 'node:timers/promises';
import type { PlannedPair } from '../catalog/pairing.ts';
import type { Raw } from '../catalog/raw.ts';
import type { OptionLayer } from '../catalog/rules.ts';
import { words } from '../catalog/sentence.ts';
import { columnsNamed } from '../checks/columns.ts';
import type { Pending } from '../checks/live/pending.ts';
import { type OpenTable, openTable, type PinnedPair } from '../checks/opening.ts';
import { verified } from '../checks/outcome.ts';
import { planReload, type ReloadPlan } from '../checks/reload/plan.ts';
import { rawDifference } from '../checks/rows/changed-rows.ts';
import { checkTable } from '../checks/table.ts';
import type { Config } from '../config/load.ts';
import { type FindingName, identityOf } from '../cutover/findings.ts';
import type { Difference, Finding, RawResult } from '../cutover/results.ts';
import { Unverifiable } from '../engines/errors.ts';
import { BlockWriter, eachLine } from '../engines/lines.ts';
import { newFile } from '../engines/scratch.ts';
import type { Work } from '../store/cycles.ts';
import { type Masker, REVEALING } from '../store/masking.ts';
import { tableMasker } from './masking.ts';
import { withSnapshots } from './pinning.ts';
import { nextRecheckAt } from './rechecks.ts';
import type { Resources } from './resources.ts';

/** A table to compare on a person's request. Nothing is recorded, and no work is reused or saved. */
export interface FreshRead {
  work: Work;
  config: Config;
  resources: Resources;
  signal: AbortSignal;
  /** Where the rows are left. */
  folder: string;
}

export interface FindingRows {
  /** What the table's findings are now, masked. */
  findings: Finding[];
  /** The one that was asked for, if it is among them. */
  finding?: Finding;
  /** Its masked rows as lines of JSON. */
  file: string;
  count: number;
  plan?: ReloadPlan;
}

interface Compared {
  pinned: PinnedPair;
  result: RawResult;
  masker: Masker;
  /** The differences that were wanted, unmasked, as lines of JSON. It goes with the snapshots. */
  differences: string;
}

/** Compares every row, and calls `use` while the snapshots that settled the result still stand. */
export async function compareAfresh<T>(
  { work, config, resources, signal }: FreshRead,
  isWanted: (difference: Difference<Raw>) => boolean,
  use: (compared: Compared) => Promise<T>,
): Promise<T> {
  if (work.pair.settled) throw new Unverifiable(words(work.pair.settled.message));
  const pair = everyRowOf(work.pair);
  const look = async (pinned: PinnedPair, pending?: Pending): Promise<{ pending: Pending } | { used: T }> => {
    const writer = new BlockWriter(newFile(pinned.folder));
    const checked = await checkTable(pair, {
      ...pinned,
      locations: work.locations,
      full: true,
      loadSaved: async () => undefined,
      pending,
      onDifference(difference) {
        if (isWanted(difference)) writer.write(`${JSON.stringify(REVEALING.difference(difference))}\n`);
      },
    });
    if (checked.pending) return checked;
    const { result } = checked;
    const [first] = result.findings;
    if (result.verdict === 'unverified' && first) throw new Unverifiable(words(String(first.message)));
    const own = await tableMasker(work, config.name, resources);
    const masker = own.alsoHiding(own.borrowersIn(result));
    return { used: await use({ pinned, result, masker, differences: writer.flush() }) };
  };
  for (let pending: Pending | undefined; ; ) {
    const step = await withSnapshots(work, config, resources.connections, signal, (pinned) => look(pinned, pending));
    if ('used' in step) return step.used;
    pending = step.pending;
    await setTimeout(Math.max(0, nextRecheckAt(pending) - Date.now()), undefined, { signal });
  }
}

/** A failed sample would end the comparison early, and rules add nothing to the rows. */
function everyRowOf(pair: PlannedPair): PlannedPair {
  const checks = [...new Set([...pair.rules.checks, 'rows' as const])];
  return { ...pair, rules: { ...pair.rules, checks, sample: false, rules: undefined } };
}

/** The differing rows of a finding of rows, of a sample or of a control total, and a plan to reload them. */
export function differingRows(read: FreshRead, named: FindingName): Promise<FindingRows> {
  const isTotal = named.check === 'totals';
  const identity = identityOf(isTotal ? named : { ...named, check: 'rows' });
  const isOwn = (difference: Difference<unknown>): boolean => identityOf({ check: 'rows', ...difference }) === identity;
  const pair = isTotal ? exactForTotal(read.work.pair, named) : read.work.pair;
  return compareAfresh({ ...read, work: { ...read.work, pair } }, isTotal ? () => true : isOwn, async (compared) => {
    const { pinned, result, masker } = compared;
    // Without their tolerances, rows differ that a cycle finds equal.
    const findings = result.findings
      .filter(({ check }) => !isTotal || check === 'totals')
      .map((own) => masker.finding(own, result));
    const finding = findings.find((own) => identityOf(own) === identity);
    const masked = new BlockWriter(newFile(read.folder));
    if (!finding) return { findings, file: masked.flush(), count: 0 };

    const table = await openTable(pair, pinned);
    const bears = isTotal ? bearingOnTotal(table, named) : () => true;
    const unmasked = new BlockWriter(newFile(pinned.folder));
    let count = 0;
    await eachLine([compared.differences], pinned.signal, (line) => {
      const difference = JSON.parse(line) as Difference;
      if (!bears(difference)) return;
      count++;
      unmasked.write(`${line}\n`);
      masked.write(`${JSON.stringify(masker.difference(rawDifference(difference)))}\n`);
    });
    if (!isTotal && count !== finding.count)
      throw new Unverifiable('The rows that were listed are not all that differ.');
    const shows = (column: string, value?: string): boolean => masker.shows(column, value);
    const plan = count > 0 ? await planReload(table, unmasked.flush(), shows) : undefined;
    await verified(table.comparison);
    return { findings, finding, file: masked.flush(), count, plan };
  });
}

/** A total is exact, so what a tolerance lets through moves it too. */
function exactForTotal(pair: PlannedPair, total: FindingName): PlannedPair {
  const { totals, layers } = pair.rules;
  const names = [total.column ?? [], totals?.by ?? []].flat();
  const exact: OptionLayer = {
    types: [],
    columns: names.map((name) => [name, { tolerance: undefined }]),
    forOneTable: false,
  };
  return { ...pair, rules: { ...pair.rules, layers: [...layers, exact] } };
}

/** A total moves with the rows that one side lacks, and with changes to what it sums or groups by. */
function bearingOnTotal({ comparison }: OpenTable, total: FindingName): (difference: Difference) => boolean {
  const by = columnsNamed('totals.by', comparison.rules.totals?.by ?? [], comparison.columns);
  const names = [total.column, ...by.map(({ name }) => name)];
  return ({ column }) => column === undefined || names.includes(column);
}
