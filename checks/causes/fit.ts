import { onBothSides } from '../../catalog/rules.ts';
import { Zone } from '../../catalog/zones.ts';
import type { Cell } from '../rows/judge.ts';
import { NO_SRID, splitGeometry } from '../values/geometry/reader.ts';
import { wholeSeconds } from '../values/instants.ts';
import { isFiniteForm } from '../values/numbers.ts';
import { isZoneless } from '../values/options.ts';
import { type Value, type ValueRule, valueRule } from '../values/rule.ts';
import { causeOfCell } from './cell.ts';
import { type Candidate, describeEncoding, findEncoding, outcomeUnder } from './encodings.ts';

/** One explanation for many cells of a column. It is plain data, so that one slice's fit can explain another's cells. */
export type Fit = { detail: string; suggestion?: string } & (
  | { cause: 'null_replaced'; value: Value }
  | { cause: 'scaled'; line: Line }
  | { cause: 'timezone_shift' | 'srid' }
  | { cause: 'encoded'; encoding: Candidate; outcome: 'equal' | 'near' }
);

/** lake = factor × mart + offset, give or take `slack`, and `noise` as a share of the value. */
interface Line {
  factor: number;
  offset: number;
  slack: number;
  noise: number;
}

const ENOUGH_TO_EXPLAIN = 0.8;
const MOST_SAMPLES = 500;

const isNumeric = ({ values }: Cell): boolean => isFiniteForm(values.source) && isFiniteForm(values.target);
const holdsForMost = (cells: Cell[], holds: (cell: Cell) => boolean): boolean => {
  let allowedMisses = Math.floor(cells.length * (1 - ENOUGH_TO_EXPLAIN) + 1e-9);
  return cells.every((cell) => holds(cell) || allowedMisses-- > 0);
};

export function explains(fit: Fit, cell: Cell): boolean {
  switch (fit.cause) {
    case 'null_replaced':
      return cell.values.source === null && cell.values.target === fit.value;
    case 'scaled':
      return liesOn(fit.line, cell);
    case 'timezone_shift':
    case 'srid':
      return causeOfCell(cell) === fit.cause;
    case 'encoded':
      return outcomeUnder(fit.encoding, cell) === fit.outcome;
  }
}

function liesOn(line: Line, cell: Cell): boolean {
  return isNumeric(cell) && isOnLine(line, Number(cell.values.source), Number(cell.values.target));
}

export function isOnLine({ factor, offset, slack, noise }: Line, mart: number, lake: number): boolean {
  const allowed = slack + noise * Math.max(Math.abs(lake), Math.abs(offset));
  return Math.abs(factor * mart + offset - lake) <= allowed;
}

/** Looks for patterns in a sample of one column's differing cells. */
export function fitColumn(sample: Cell[]): Fit[] {
  const cells = sample.slice(0, MOST_SAMPLES);
  const encoded = findEncoding(sample);
  // Until the values are decoded, any other pattern in them is chance.
  if (encoded) {
    const { encoding } = encoded;
    return [{ cause: 'encoded', ...encoded, detail: describeEncoding(encoding), suggestion: `encoding: ${encoding}` }];
  }
  const domain = cells[0]?.column.rule.domain;
  const fits = [
    fitReplacement(cells),
    domain === 'number' && fitLine(cells.filter(isNumeric)),
    domain === 'instant' && fitZone(cells.filter(isNumeric)),
    domain === 'geometry' && fitSrid(cells),
  ];
  return fits.filter((fit) => typeof fit === 'object');
}

/** One value in the lake wherever the mart has NULL. */
function fitReplacement(all: Cell[]): Fit | undefined {
  const cells = all.filter((cell) => cell.values.source === null && causeOfCell(cell) === undefined);
  const fit: Fit = { cause: 'null_replaced', value: cells[0]?.values.target ?? null, detail: '' };
  return cells.length > 1 && cells.every((cell) => explains(fit, cell)) ? fit : undefined;
}

/** One SRID on one side wherever the other has none. */
function fitSrid(all: Cell[]): Fit | undefined {
  const pairs = all
    .filter((cell) => causeOfCell(cell) === 'srid')
    .map(({ values }) => [values.source, values.target].map((value) => splitGeometry(value as string).srid));
  const [[mart, lake] = []] = pairs;
  const stated = lake === NO_SRID ? mart : mart === NO_SRID ? lake : undefined;
  if (!/^\d+$/.test(stated ?? '') || pairs.some((pair) => pair[0] !== mart || pair[1] !== lake)) return undefined;
  return {
    cause: 'srid',
    detail: `the same shapes, but only the ${lake === NO_SRID ? 'mart' : 'lake'} gives them the SRID ${stated}`,
    suggestion: `srid: ${stated}`,
  };
}

function fitLine(cells: Cell[]): Fit | undefined {
  if (holdsForMost(cells, (cell) => causeOfCell(cell) !== undefined)) return undefined;
  const points = [...new Map(cells.map(({ values }) => [Number(values.source), Number(values.target)]))].sort(
    (a, b) => a[0] - b[0],
  );
  const median = (values: number[]): number => values.sort((a, b) => a - b)[values.length >> 1] ?? Number.NaN;
  const half = points.length >> 1;
  const factor = median(
    points
      .filter(([x]) => x !== 0)
      .sort((a, b) => Math.abs(a[0]) - Math.abs(b[0]))
      .slice(half)
      .map(([x, y]) => y / x),
  );
  const slope = median(
    points
      .slice(0, half)
      .map(([x, y], at) => ((points.at(at - half)?.[1] ?? 0) - y) / ((points.at(at - half)?.[0] ?? 0) - x)),
  );

  const { type } = (cells[0] as Cell).column.sides.target.value.column;
  const scale = type.kind === 'integer' ? 0 : type.kind === 'decimal' ? type.scale : undefined;
  // A few points fit some line by chance once rounding is allowed for.
  const rounding = scale === undefined || points.length < 6 ? 0 : 0.5 * 10 ** -scale;
  const noise = type.kind === 'float' && type.bits === 32 ? 2e-7 : 1e-12;
  for (let digits = 1; digits <= 9; digits++) {
    const tidy = (value: number): number => Number(value.toPrecision(digits));
    const lines: [number, number][] = points.length > 1 ? [[tidy(factor), 0]] : [];
    if (points.length > 2) lines.push([tidy(slope), tidy(median(points.map(([x, y]) => y - tidy(slope) * x)))]);
    for (const [a, b] of lines) {
      const line = { factor: a, offset: b, slack: a === 1 ? 0 : rounding, noise };
      if (a === 0 || (a === 1 && b === 0) || !holdsForMost(cells, (cell) => liesOn(line, cell))) continue;
      const offset = b === 0 ? '' : ` ${b < 0 ? '-' : '+'} ${Math.abs(b)}`;
      const formula = (mart: string, times: string): string => `${a === 1 ? '' : `${a} ${times} `}${mart}${offset}`;
      return {
        cause: 'scaled',
        line,
        detail: `lake = ${formula('mart', '×')}`,
        suggestion: `expression: { source: "${formula('{column}', '*')}" }`,
      };
    }
  }
  return undefined;
}

/** Tried first, since many zones share their rules. */
const WELL_KNOWN_ZONES = [
  ...['Europe/Berlin', 'Europe/London', 'Europe/Helsinki', 'America/New_York', 'America/Chicago', 'America/Denver'],
  ...['America/Los_Angeles', 'Australia/Sydney', 'Pacific/Auckland', 'Asia/Kolkata', 'Asia/Tokyo', 'Asia/Shanghai'],
];

/** The mart's and the lake's. */
type Seconds = [number, number];

function shiftsIn(pairs: Seconds[]): number[] {
  return [...new Set(pairs.map(([mart, lake]) => lake - mart))].sort((a, b) => Math.abs(a) - Math.abs(b));
}

function withoutZone(rule: ValueRule): ValueRule {
  const { input } = rule;
  return input?.options.timezone ? valueRule({ ...input, options: { ...input.options, timezone: undefined } }) : rule;
}

function fixedZone(hoursWest: number): string {
  return hoursWest === 0 ? 'UTC' : `Etc/GMT${hoursWest < 0 ? '' : '+'}${hoursWest}`;
}

function fitZone(all: Cell[]): Fit | undefined {
  const cells = all.filter((cell) => causeOfCell(cell) === 'timezone_shift');
  const first = cells[0];
  if (!first) return undefined;
  const secondsOf = (values: Cell['values']): Seconds => [
    wholeSeconds(values.source as string),
    wholeSeconds(values.target as string),
  ];
  const shifts = shiftsIn(cells.map(({ values }) => secondsOf(values)));
  const [shift = 0] = shifts;
  if (shifts.length > 3 || shifts.some((other) => other * shift < 0)) return undefined;

  const { source, target } = first.column.sides;
  const martIsLocal = isZoneless(source.value.column.type);
  const named = [...WELL_KNOWN_ZONES, ...Intl.supportedValuesOf('timeZone')];
  // A suggested zone takes the place of the one that is set, so it must fit the values as they are stored.
  const { read } = withoutZone(first.column.rule);
  const stored = cells.map(({ texts }) => secondsOf(onBothSides((side) => read[side](texts[side]))));
  const [storedShift = 0, otherShift] = shiftsIn(stored);
  const fixedHours = (martIsLocal ? storedShift : -storedShift) / 3600;
  // One shift alone does not show a zone's summer time, so it gets a zone that has none.
  const isFixed = otherShift === undefined && Number.isInteger(fixedHours) && fixedHours <= 12;
  const follows = (local: 0 | 1) => (name: string) => {
    const zone = new Zone(name);
    return stored.every((pair) => zone.instantOf(pair[local]) === zone.firstWithSameClock(pair[1 - local] as number));
  };
  const fixed = isFixed ? fixedZone(fixedHours) : undefined;
  const accepting = fixed ?? named.find(follows(martIsLocal ? 0 : 1));
  const zone = fixed ? undefined : (accepting ?? named.find(follows(martIsLocal ? 1 : 0)));
  const hours = shifts.map((seconds) => Math.abs(seconds) / 3600).join(' or ');
  const canDeclare = accepting !== undefined && (martIsLocal || isZoneless(target.value.column.type));
  return {
    cause: 'timezone_shift',
    detail: `${hours} ${hours === '1' ? 'hour' : 'hours'} ${shift < 0 ? 'earlier' : 'later'}${zone ? `, following ${zone}` : ''}`,
    suggestion: canDeclare ? `timezone: ${accepting}` : undefined,
  };
}
