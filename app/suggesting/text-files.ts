import type { PlannedPair } from '../../catalog/pairing.ts';
import { choose } from '../../catalog/suggest/choosing.ts';
import type { CsvOptions } from '../../catalog/table.ts';
import type { AlignedSamples } from '../../checks/suggest/aligned-samples.ts';
import { settlingOption } from '../../checks/suggest/column-fit.ts';
import type { Sample } from '../../checks/suggest/sample.ts';
import type { TableResult } from '../../cutover/results.ts';
import { count, plural } from '../../cutover/wording.ts';
import { columnCandidates, resolved } from './column-candidates.ts';
import { type Kind, type Options, optionsText, type Proposal } from './proposal.ts';
import type { Stage } from './stage.ts';

const DELIMITERS = [',', ';', '\t', '|', '~', '^', ':', '#', '||', '~|~', '|~|', '\x1f', '¦', '§'];
const MOST_SKIPPED = 5;
const FITS = 0.5;

export const isHeaderless = ({ columns }: Sample): boolean =>
  columns.length > 0 && columns.every(({ name }, at) => name === `column${at + 1}`);

function proposal(pair: PlannedPair, kind: Kind, csv: Options, { rows, samples }: AlignedSamples): Proposal {
  return {
    kind,
    subject: 'text_files',
    title: `Read the files of ${pair.id} with ${optionsText(csv)}`,
    evidence: [`pairs ${count(rows.length)} of ${plural(samples.source.rows.length, 'sampled row')}`],
    changes: [{ pair, options: { csv }, clears: [{ kind: 'unverified' }] }],
  };
}

/** For text files in which the mart's rows are not found: the separator, or the rows to skip, under which they are. */
export async function proposeLayouts(stage: Stage, pairs: PlannedPair[]): Promise<Proposal[]> {
  const isMisread = ({ source, target }: PlannedPair): boolean =>
    Boolean(source.table && target.table?.reading && (target.table.problem || target.table.columns.length === 1));
  const found = await stage.each('Reading text files', pairs.filter(isMisread), async (pair) => {
    const { csv = {} } = pair.rules;
    if (((await stage.samplesOf(pair))?.fit ?? 0) >= FITS) return [];
    const delimiters = csv.delimiter === undefined ? DELIMITERS.map((delimiter) => ({ delimiter })) : [];
    const skips = Array.from({ length: csv.skip_rows === undefined ? MOST_SKIPPED : 0 }, (_, at) => ({
      skip_rows: at + 1,
    }));
    const best = (await bestOf(stage, pair, delimiters)) ?? (await bestOf(stage, pair, skips));
    if (!best) return [];
    const options = Object.fromEntries(Object.entries(best.csv).map(([key, value]) => [key, String(value)]));
    return [proposal(pair, 'skip_rows' in options ? 'meaning' : 'spelling', options, best.aligned)];
  });
  return found.flat();
}

async function bestOf(
  stage: Stage,
  pair: PlannedPair,
  tried: CsvOptions[],
): Promise<{ csv: CsvOptions; aligned: AlignedSamples } | undefined> {
  const fitting: { csv: CsvOptions; aligned: AlignedSamples }[] = [];
  for (const csv of tried) {
    const aligned = await stage.samplesOf(pair, { ...pair.rules.csv, ...csv });
    if (aligned && aligned.fit >= FITS) fitting.push({ csv, aligned });
  }
  // `|` also splits what `||` does, into more columns.
  const width = ({ aligned }: (typeof fitting)[number]): number => aligned.samples.target.columns.length;
  return fitting.sort((a, b) => b.aligned.fit - a.aligned.fit || width(a) - width(b))[0];
}

/** For a table that is unverified, or wrong in most rows: what its text leaves open and the mart's values settle. */
export async function settleText(stage: Stage, pair: PlannedPair, result: TableResult): Promise<Proposal[]> {
  const { rows } = result;
  const isUnverified = result.verdict === 'unverified';
  const isMostlyWrong = rows !== undefined && rows.changed + rows.missing > rows.source / 2;
  const isText =
    pair.target.table?.columns.some(({ type }) => type.kind === 'text' && type.untyped) || pair.target.table?.reading;
  if (!isText || !(isUnverified || isMostlyWrong)) return [];
  const aligned = await stage.samplesOf(pair);
  if (!aligned || aligned.rows.length === 0) return [];
  const { source, target } = aligned.samples;
  const list = isHeaderless(target) && !pair.rules.csv?.columns ? columnList(pair, aligned) : undefined;
  const names = source.columns.map(({ name }) => name);
  // The mart's order is what a file without a header is taken to have, so another order may be the fault.
  if (list && list.join() !== names.join())
    return [proposal(pair, list.length === names.length ? 'meaning' : 'spelling', { columns: list }, aligned)];
  if (!isUnverified) return [];

  const { partners } = resolved(pair, source.columns, target.columns);
  const settling = source.columns.flatMap((column, at) => {
    const partner = isHeaderless(target) ? at : target.columns.indexOf(partners.get(column) as never);
    const options = target.columns[partner] && settlingOption(aligned, { source: at, target: partner });
    return options ? [{ pair, column: column.name, options: options as Options, clears: [] }] : [];
  });
  if (settling.length === 0) return [];
  // The table stays unverified until all of them are set, so they are tried together.
  return [
    {
      kind: 'spelling',
      subject: 'option',
      title: `Say how ${pair.id} spells ${settling.map(({ column }) => column).join(', ')}`,
      evidence: ["its text could be read in two ways, and in this one it has the mart's values"],
      changes: settling,
    },
  ];
}

/** The mart's name for each of the file's columns. Undefined unless all of the mart's are found. */
function columnList(pair: PlannedPair, aligned: AlignedSamples): string[] | undefined {
  const { source, target } = aligned.samples;
  const { chosen } = choose(columnCandidates(pair, aligned).filter(({ isProved }) => isProved));
  if (chosen.length < resolved(pair, source.columns, []).missing.length) return undefined;
  return target.columns.map(({ name }) => chosen.find(({ lake }) => lake === name)?.mart ?? name);
}
