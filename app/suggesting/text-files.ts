import type { PlannedPair } from '../../catalog/pairing.ts';
import { choose } from '../../catalog/suggest/choosing.ts';
import type { CsvOptions } from '../../catalog/table.ts';
import { isUntyped } from '../../catalog/types.ts';
import type { AlignedSamples } from '../../checks/suggest/aligned-samples.ts';
import { settlingOption } from '../../checks/suggest/column-fit.ts';
import type { Sample } from '../../checks/suggest/sample.ts';
import type { TableResult } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';
import { type ColumnCandidate, columnCandidates, resolved } from './column-candidates.ts';
import { type Change, type Kind, type Options, optionsText, type Proposal } from './proposal.ts';
import type { Stage } from './stage.ts';

/* What the text of a file leaves open, and the mart's values settle. */

const DELIMITERS = [',', ';', '\t', '|', '~', '^', ':', '#', '||', '~|~', '|~|', '\x1f', '¦', '§'];
const SKIPS = [1, 2, 3, 4, 5];
const FITS = 0.5;

export const isHeaderless = ({ columns }: Sample): boolean =>
  columns.length > 0 && columns.every(({ name }, at) => name === `column${at + 1}`);

/** For a table that is unverified, or wrong in most rows. */
export async function settleText(stage: Stage, pair: PlannedPair, { rows, verdict }: TableResult): Promise<Proposal[]> {
  const { table } = pair.target;
  const isUnverified = verdict === 'unverified';
  const isMostlyWrong = rows !== undefined && rows.changed + rows.missing > rows.source / 2;
  const isText = table?.reading || table?.columns.some(({ type }) => isUntyped(type));
  if (!isText || !(isUnverified || isMostlyWrong)) return [];
  const aligned = await stage.samplesOf(pair);
  const found =
    (table?.reading && (aligned?.fit ?? 0) < FITS ? await otherDelimiter(stage, pair) : undefined) ??
    (aligned && columnList(pair, aligned)) ??
    (aligned && isUnverified ? spellings(pair, aligned) : undefined) ??
    (table?.reading && isUnverified ? await skippedRows(stage, pair) : undefined);
  return found ? [found] : [];
}

function reading(pair: PlannedPair, kind: Kind, csv: Options, { rows, samples }: AlignedSamples): Proposal {
  return {
    kind,
    subject: 'text_files',
    title: `Read the files of ${pair.id} with ${optionsText(csv)}`,
    evidence: [`pairs ${count(rows.length)} of ${plural(samples.source.rows.length, 'sampled row')}`],
    changes: [{ pair, options: { csv }, clears: [] }],
    isProved: true,
  };
}

/** The options under which the mart's rows are found in the files. */
async function fitting<Csv extends CsvOptions>(
  stage: Stage,
  pair: PlannedPair,
  tried: Csv[],
): Promise<(Csv & { aligned: AlignedSamples })[]> {
  const found: (Csv & { aligned: AlignedSamples })[] = [];
  for (const csv of tried) {
    const aligned = await stage.samplesOf(pair, { ...pair.rules.csv, ...csv });
    if (aligned && aligned.fit >= FITS) found.push({ ...csv, aligned });
  }
  return found.sort((a, b) => b.aligned.fit - a.aligned.fit);
}

async function otherDelimiter(stage: Stage, pair: PlannedPair): Promise<Proposal | undefined> {
  if (pair.rules.csv?.delimiter !== undefined) return undefined;
  // The longest first, since `|` also splits what `||` does, into more columns.
  const tried = DELIMITERS.toSorted((a, b) => b.length - a.length).map((delimiter) => ({ delimiter }));
  const [best] = await fitting(stage, pair, tried);
  return best && reading(pair, 'spelling', { delimiter: best.delimiter }, best.aligned);
}

async function skippedRows(stage: Stage, pair: PlannedPair): Promise<Proposal | undefined> {
  if (pair.rules.csv?.skip_rows !== undefined) return undefined;
  const found = await fitting(
    stage,
    pair,
    SKIPS.map((skip_rows) => ({ skip_rows })),
  );
  const best = found.find(({ aligned }) => !isHeaderless(aligned.samples.target)) ?? found[0];
  // Fewer rows of a file that is unverified for another reason fit just as well, so the trial decides.
  return best && { ...reading(pair, 'meaning', { skip_rows: String(best.skip_rows) }, best.aligned), isProved: false };
}

/** For files without a header, whose columns are at other places than the mart's. */
function columnList(pair: PlannedPair, aligned: AlignedSamples): Proposal | undefined {
  const { source, target } = aligned.samples;
  if (!isHeaderless(target) || pair.rules.csv?.columns) return undefined;
  const names = source.columns.map(({ name }) => name);
  const proved = columnCandidates(pair, aligned).filter(({ isProved }) => isProved);
  const found = inOneRun(names, target, proved) ?? choose(proved).chosen;
  const columns = target.columns.map(({ name }) => found.find(({ lake }) => lake === name)?.mart ?? name);
  // If the files lack a column, each of theirs must be known.
  const isComplete = found.length >= Math.min(names.length, columns.length);
  if (!isComplete || (columns.length === names.length && columns.every((name, at) => name === names[at])))
    return undefined;
  // Those who read such a file take it to have the mart's order, so another may be the fault.
  const places = names.map((name) => columns.indexOf(name)).filter((place) => place >= 0);
  const isReordered = places.some((place, at) => place < (places[at - 1] ?? 0));
  return reading(pair, isReordered ? 'meaning' : 'spelling', { columns }, aligned);
}

/** The mart's columns in their order, with the loader's before or after them. It places the constant ones too. */
function inOneRun(
  names: string[],
  lake: Sample,
  proved: ColumnCandidate[],
): { mart: string; lake: string }[] | undefined {
  const runs = Array.from({ length: Math.max(0, lake.columns.length - names.length + 1) }, (_, start) =>
    names.map((mart, at) => ({ mart, lake: lake.columns[start + at]?.name as string })),
  );
  const fits = ({ mart, lake: place }: { mart: string; lake: string }): boolean => {
    const own = proved.filter((one) => one.mart === mart);
    return own.length === 0 || own.some((one) => one.lake === place);
  };
  const [run, rival] = runs.filter((own) => own.every(fits));
  return rival ? undefined : run;
}

/** The table stays unverified until all of its ambiguous dates and numbers are settled, so they go together. */
function spellings(pair: PlannedPair, aligned: AlignedSamples): Proposal | undefined {
  const { source, target } = aligned.samples;
  const { partners } = resolved(pair, source.columns, target.columns);
  const changes = source.columns.flatMap((column, at): Change[] => {
    const partner = isHeaderless(target) ? target.columns[at] : partners.get(column);
    const options = partner && settlingOption(aligned, { source: at, target: target.columns.indexOf(partner) });
    return options ? [{ pair, column: column.name, options: options as Options, clears: [] }] : [];
  });
  if (changes.length === 0) return undefined;
  return {
    kind: 'spelling',
    subject: 'option',
    title: `Say how the files of ${pair.id} spell ${changes.map(({ column }) => column).join(', ')}`,
    evidence: ["their text could be read in two ways, and in this one it has the mart's values"],
    changes,
  };
}
