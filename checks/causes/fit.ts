import type { SideName } from '../../catalog/rules.ts';
import type { Cause } from '../../cutover/results.ts';
import type { ComparedColumn } from '../comparison.ts';
import type { Cell } from '../rows/judge.ts';
import { NO_SRID, splitGeometry } from '../values/geometry/reader.ts';
import { wholeSeconds } from '../values/instants.ts';
import { Exact } from '../values/numbers.ts';
import type { Value } from '../values/rule.ts';
import { deviation } from '../values/tolerance.ts';
import { causeOfCell, isFloatLoss } from './cell.ts';
import { type Candidate, findEncoding, outcomeUnder } from './encodings.ts';
import { fitLine, isNumeric, type Line, liesOn } from './lines.ts';
import { holdsForMost, spreadOver } from './samples.ts';
import { fitSpelling, isSpelled, type Spelling } from './spellings.ts';
import { fitZones, type ShiftedTime, type ZoneReading, zonesTest } from './zones.ts';

/** One explanation for many cells of a column. It is plain data, so that one slice's fit can explain another's cells. */
export type Fit =
  | { cause: 'null_replaced'; value: Value }
  | { cause: 'scaled'; line: Line }
  | { cause: 'timezone_shift'; zones: ZoneReading[] }
  /** Rounding moves the column's values by less than `unit`. */
  | { cause: 'precision_loss'; unit: number }
  | { cause: 'srid'; srid: string; side: SideName }
  | { cause: 'encoded'; encoding: Candidate; outcome: 'equal' | 'near' }
  | { cause: 'date_format' | 'decimal_mark'; spelling: Spelling; side: SideName };

export interface Explanation {
  cause?: Cause;
  fit?: Fit;
}

const MOST_SAMPLES = 500;
/** Floats that nearly cancel leave noise of this size, however small the result is. */
export const LEAST_UNIT = 1e-9;

export function shiftOf({ values }: Cell): ShiftedTime {
  const mart = wholeSeconds(values.source as string);
  return [mart, wholeSeconds(values.target as string) - mart];
}

/** Gives a column's cells their causes, by its patterns or else each by itself. */
export function explainer(column: ComparedColumn, fits: Fit[]): (cell: Cell) => Explanation {
  // How one key resembles another means nothing.
  if (column.references) return () => ({});
  const tests = fits.map((fit) => ({ fit, holds: testOf(column, fit) }));
  const giving = tests.filter(({ fit }) => !narrowsItsCause(fit));
  return (cell) => {
    const given = giving.find(({ holds }) => holds(cell))?.fit;
    if (given) return { cause: given.cause, fit: given };
    const cause = causeOfCell(cell);
    const narrowing = tests.find(({ fit }) => fit.cause === cause && narrowsItsCause(fit));
    if (!narrowing) return { cause };
    return narrowing.holds(cell) ? { cause, fit: narrowing.fit } : {};
  };
}

/** A cell that only looks like the others, with another shift or a coarser rounding, is a fault of its own. */
function narrowsItsCause({ cause }: Fit): boolean {
  return cause === 'timezone_shift' || cause === 'precision_loss';
}

function testOf(column: ComparedColumn, fit: Fit): (cell: Cell) => boolean {
  switch (fit.cause) {
    case 'null_replaced':
      return ({ values }) => values.source === null && values.target === fit.value;
    case 'scaled':
      return (cell) => liesOn(fit.line, cell);
    case 'timezone_shift': {
      const follows = zonesTest(column, fit.zones);
      return (cell) => follows(...shiftOf(cell));
    }
    case 'precision_loss':
      return (cell) => isRoundedTo(fit.unit, cell);
    case 'srid':
      return (cell) => {
        const own = causeOfCell(cell) === 'srid' ? loneSrid(cell) : undefined;
        return own?.srid === fit.srid && own.side === fit.side;
      };
    case 'encoded':
      return (cell) => outcomeUnder(fit.encoding, cell) === fit.outcome;
    case 'date_format':
    case 'decimal_mark': {
      const rule = column.rule.withOptions(fit.spelling);
      return (cell) => isSpelled(fit.spelling, fit.side, rule, cell);
    }
  }
}

/** Looks for patterns in a sample of one column's differing cells. */
export function fitColumn(sample: Cell[]): Fit[] {
  const { column } = sample[0] as Cell;
  if (column.references) return [];
  const cells = spreadOver(sample, MOST_SAMPLES);
  // Until the values are decoded, any other pattern in them is chance.
  const encoded = findEncoding(sample);
  if (encoded) return [{ cause: 'encoded', ...encoded }];
  const spelled = fitSpelling(sample);
  if (spelled) return [{ cause: 'format' in spelled.spelling ? 'date_format' : 'decimal_mark', ...spelled }];

  const { domain } = column.rule;
  const numeric = ['number', 'instant', 'duration'].includes(domain) ? cells.filter(isNumeric) : [];
  const withCause = (cause: Cause): Cell[] => numeric.filter((cell) => causeOfCell(cell) === cause);
  const line = domain === 'number' ? fitLine(numeric) : undefined;
  const fits: (Fit | false | undefined)[] = [
    fitReplacement(cells),
    line && { cause: 'scaled', line },
    domain === 'instant' && fitZone(column, withCause('timezone_shift')),
    fitRounding(withCause('precision_loss')),
    domain === 'geometry' && fitSrid(cells),
  ];
  return fits.filter((fit) => typeof fit === 'object');
}

/** One value in the lake wherever the mart has NULL. */
function fitReplacement(all: Cell[]): Fit | undefined {
  const cells = all.filter((cell) => cell.values.source === null && causeOfCell(cell) === undefined);
  const value = cells[0]?.values.target ?? null;
  const isOne = cells.length > 1 && cells.every(({ values }) => values.target === value);
  return isOne ? { cause: 'null_replaced', value } : undefined;
}

function fitZone(column: ComparedColumn, cells: Cell[]): Fit | undefined {
  const zones = cells.length > 0 ? fitZones(column, cells.map(shiftOf)) : [];
  return zones.length > 0 ? { cause: 'timezone_shift', zones } : undefined;
}

function isRoundedTo(unit: number, cell: Cell): boolean {
  return deviation(cell.values.source, cell.values.target)?.abs().lt(unit) === true || isFloatLoss(cell);
}

/** The finest unit that explains most of the cells. 12.39 against 12.4 is no rounding where the others keep cents. */
function fitRounding(cells: Cell[]): Fit | undefined {
  if (cells.length === 0) return undefined;
  const places = Math.max(...cells.map(({ values }) => new Exact(values.target as string).decimalPlaces()));
  const unit = Math.max(Number(`1e-${places}`), LEAST_UNIT);
  return holdsForMost(cells, (cell) => isRoundedTo(unit, cell)) ? { cause: 'precision_loss', unit } : undefined;
}

/** The SRID of a cell in which only one side has one. */
function loneSrid({ values }: Cell): { srid: string; side: SideName } | undefined {
  const [mart, lake] = [values.source, values.target].map((value) => splitGeometry(value as string).srid);
  const srid = lake === NO_SRID ? mart : mart === NO_SRID ? lake : undefined;
  return srid !== undefined && /^\d+$/.test(srid) ? { srid, side: lake === NO_SRID ? 'source' : 'target' } : undefined;
}

function fitSrid(cells: Cell[]): Fit | undefined {
  const first = cells.find((cell) => causeOfCell(cell) === 'srid');
  const lone = first && loneSrid(first);
  return lone && { cause: 'srid', ...lone };
}
