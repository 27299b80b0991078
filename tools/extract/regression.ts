import type { Workbench } from '../workbench.ts';

export interface Fit {
  intercept: number;
  slopes: number[];
  rows: number;
}

/** Below this, a predictor is as good as explained by the others. */
const LEAST_PIVOT = 1e-10;

/** Gauss–Jordan on rows that end with their right-hand side. A correlation matrix needs no row swaps. */
function solve(system: number[][]): number[] | undefined {
  let rows = system;
  for (const at of system.keys()) {
    const pivotRow = rows[at] as number[];
    const pivot = pivotRow[at] ?? 0;
    if (!(pivot > LEAST_PIVOT)) return undefined;
    rows = rows.map((row, index) =>
      row.map((value, column) =>
        index === at ? value / pivot : value - ((row[at] ?? 0) * (pivotRow[column] ?? 0)) / pivot,
      ),
    );
  }
  return rows.map((row) => row.at(-1) ?? 0);
}

/**
 * Least squares over the rows in which all the numbers are present. It works on centred, scaled values, so large offsets
 * and unlike units cost no digits. Undefined where the predictors do not determine the slopes.
 */
export async function fitRegression(
  bench: Workbench,
  rowsOf: string,
  outcome: string,
  predictors: string[],
): Promise<Fit | undefined> {
  const all = [...predictors, outcome];
  const from = `FROM ${rowsOf} WHERE ${all.map((number) => `${number} IS NOT NULL`).join(' AND ')}`;
  const [[rows = 0, ...means] = []] = await bench.numbers(
    `SELECT count(*), ${all.map((number) => `favg(${number})`)} ${from}`,
  );
  if (rows <= predictors.length) return undefined;
  const centred = all.map((number, at) => `(${number} - '${means[at]}'::DOUBLE)`);
  const covariances: number[][] = [];
  for (const own of centred.slice(0, -1))
    covariances.push(
      ...(await bench.numbers(`SELECT ${centred.map((other) => `covar_pop(${own}, ${other})`)} ${from}`)),
    );
  const spreads = covariances.map((row, at) => Math.sqrt(row[at] ?? 0));
  const scaled = solve(
    covariances.map((row, at) => row.map((value, other) => value / (spreads[at] ?? 1) / (spreads[other] ?? 1))),
  );
  const slopes = scaled?.map((slope, at) => slope / (spreads[at] ?? 1));
  return (
    slopes && {
      intercept: slopes.reduce((rest, slope, at) => rest - slope * (means[at] ?? 0), means.at(-1) ?? 0),
      slopes,
      rows,
    }
  );
}
