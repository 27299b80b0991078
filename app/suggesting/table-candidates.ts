import { groupBy, looseName, pairNames } from '../../catalog/names.ts';
import { type PlannedPair, refId } from '../../catalog/pairing.ts';
import { SIDES } from '../../catalog/rules.ts';
import type { Candidate } from '../../catalog/suggest/choosing.ts';
import {
  columnResemblance,
  RELATED,
  SYNONYMS,
  shareOnlyNumbers,
  tableResemblance,
  UNRELATED,
} from '../../catalog/suggest/resemblance.ts';
import { type Table, tableId } from '../../catalog/table.ts';
import { alignedSamples, BEYOND_DOUBT } from '../../checks/suggest/aligned-samples.ts';
import { align, NO_ALIGNMENT } from '../../checks/suggest/alignment.ts';
import { firstRows } from '../../checks/suggest/sample.ts';
import { type Sketched, shortlister } from '../../checks/suggest/shortlist.ts';
import { sketchOf } from '../../checks/suggest/sketch.ts';
import { canBeNamed } from './draft.ts';
import type { Stage } from './stage.ts';

export interface TableCandidate extends Candidate {
  mart: PlannedPair;
  lake: Table;
  /** Of the mart's sampled rows, those that were found in the lake's table. */
  rows: { paired: number; sampled: number };
  doubt?: string;
}

export interface Unpaired {
  connection: string;
  /** The mart's tables whose target is not there. */
  seekers: PlannedPair[];
  /** The lake's tables that no comparison reads. */
  spare: Table[];
}

const FITS = 0.5;
/** Enough where the names or the columns are alike too. */
const PARTLY_FITS = 0.2;
const MOST_PROBED = 4;

/** For each lake. */
export function unpairedTables(stage: Stage): Unpaired[] {
  const isSeeking = ({ source, target, rules, settled }: PlannedPair): boolean =>
    Boolean(settled && source.table && !source.table.problem && !target.table && !rules.query);
  const read = stage.allPairs.flatMap((pair) => SIDES.map((side) => refId(pair[side])));
  const claimed = new Set([...read, ...stage.plan.report.excluded.map(({ table }) => table)]);
  return [...groupBy(stage.allPairs.filter(isSeeking), ({ target }) => target.connection)].map(
    ([connection, seekers]) => {
      const isSpare = (table: Table): boolean =>
        !claimed.has(tableId(connection, table)) && !table.parents?.length && canBeNamed({ ...table, connection });
      return { connection, seekers, spare: stage.harvestOf(connection)?.tables.filter(isSpare) ?? [] };
    },
  );
}

function haveLikeColumns(mart: Table, lake: Table): boolean {
  const [own, others] = [mart, lake].map(({ columns }) => columns.map(({ name }) => name)) as [string[], string[]];
  const { partners } = pairNames(own, others);
  const tables = [mart.name, lake.name];
  const isFound = (name: string): boolean =>
    partners.has(name) || others.some((other) => columnResemblance(name, other, tables) === SYNONYMS);
  return own.filter(isFound).length * 2 >= own.length;
}

/** Samples all the tables, and holds each of the mart's against the few of the lake's that are most like it. */
export async function tableCandidates(
  stage: Stage,
  { connection, seekers, spare }: Unpaired,
): Promise<TableCandidate[]> {
  const sketched = async (place: string, table: Table, pair?: PlannedPair): Promise<Sketched> => {
    // A view may cost any amount to run, so only its name speaks for it.
    const sample =
      table.kind === 'view' && !pair ? undefined : await stage.sampler(place, table, pair?.rules.csv).sample(firstRows);
    return { table, sketch: sample && sketchOf(sample) };
  };
  if (spare.length === 0) return [];
  const shortlistFor = shortlister(
    await stage.each('Sampling the lake', spare, (table) => sketched(connection, table)),
  );

  const candidatesOf = async (pair: PlannedPair): Promise<TableCandidate[]> => {
    const mart = await sketched(pair.source.connection, pair.source.table as Table, pair);
    const tried = shortlistFor(mart)
      .map((lake) => ({
        lake,
        names: tableResemblance(mart.table, lake.table),
        isAlike: haveLikeColumns(mart.table, lake.table),
        alignment: mart.sketch && lake.sketch ? align(mart.sketch, lake.sketch) : NO_ALIGNMENT,
      }))
      .sort((a, b) => b.names - a.names || Number(b.isAlike) - Number(a.isAlike) || b.alignment.fit - a.alignment.fit);
    const unsettled = tried.filter(
      ({ lake, alignment }) => lake.sketch?.isWhole === false && alignment.fit < BEYOND_DOUBT,
    );
    for (const own of unsettled.slice(0, MOST_PROBED)) {
      const tables = { source: stage.samplerOf(pair, 'source'), target: stage.sampler(connection, own.lake.table) };
      const probed = await alignedSamples(tables, [mart.table.name, own.lake.table.name]);
      if (probed && probed.fit > own.alignment.fit) own.alignment = probed;
    }
    const bestFit = Math.max(...tried.map(({ alignment }) => alignment.fit));
    return tried.flatMap(({ lake, isAlike, alignment: { fit, isTelling, rows }, ...own }): TableCandidate[] => {
      const isCoincidence = fit < BEYOND_DOUBT * bestFit && shareOnlyNumbers(mart.table.name, lake.table.name);
      const names = isCoincidence ? UNRELATED : own.names;
      const isProved = isTelling && fit >= FITS;
      const hints = Number(names >= RELATED) + Number(isAlike) + Number(isTelling);
      const isPlausible = isProved || names === SYNONYMS || (fit >= PARTLY_FITS && hints >= 2);
      const counts = { paired: rows.length, sampled: mart.sketch?.rows ?? 0 };
      // Another table of the same name, with other columns and other rows, is no rival.
      const isStranger = !isAlike && fit === 0 && counts.sampled > 0 && Boolean(lake.sketch?.rows);
      const rank = isStranger && names === SYNONYMS ? RELATED : names;
      const isSamePlace = looseName(mart.table.schema) === looseName(lake.table.schema);
      const candidate = { mart: pair, lake: lake.table, fit, names: rank, isSamePlace, rows: counts };
      if (isPlausible) return [candidate];
      return fit >= BEYOND_DOUBT ? [{ ...candidate, doubt: 'so few rows may agree by chance' }] : [];
    });
  };
  return (await stage.each('Pairing tables', seekers, candidatesOf)).flat();
}
