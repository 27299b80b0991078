import type { Column } from '../../catalog/table.ts';
import { spread } from '../rows/partitions.ts';
import type { Sample } from './sample.ts';

/** A sample as hashes, under which values that are only spelled differently are the same. It proves nothing. */
export interface Sketch {
  columns: SketchedColumn[];
  rows: number;
  isWhole: boolean;
}

export interface SketchedColumn {
  column: Column;
  /** For each row. 0 is NULL. */
  cells: Uint32Array;
  /** NULL counts as a value. */
  distinct: number;
  /** It holds only flags and the first thousands of numbers, as many unrelated columns do. */
  isCommonplace: boolean;
}

const TRUTHS = new Map(Object.entries({ t: '1', true: '1', f: '0', false: '0' }));
const LONGEST_TIME = 40;
const FLOAT_DIGITS = 6;

function looseForm(cell: string): string {
  const text = cell.trim().toLowerCase();
  if (/^-?\d+(\.\d*)?(e[+-]?\d+)?$/.test(text)) {
    const whole = text.replace(/\.0*$/, '');
    return /^-?\d+$/.test(whole) ? whole : String(Number(Number(text).toPrecision(FLOAT_DIGITS)));
  }
  const [, day, clock = '00:00:00'] = /^(\d{4}-\d\d-\d\d)(?:[ t](\d\d:\d\d:\d\d))?/.exec(text) ?? [];
  if (!day || text.length > LONGEST_TIME) return TRUTHS.get(text) ?? text;
  // Warehouses key their days as 20240131.
  return clock === '00:00:00' ? day.replaceAll('-', '') : `${day} ${clock}`;
}

export function sketchOf({ columns, rows, isWhole }: Sample): Sketch {
  const sketched = columns.map((column, at): SketchedColumn => {
    const forms = rows.map((row) => looseForm(row[at] ?? ''));
    const cells = Uint32Array.from(forms, (form) => (form === '' ? 0 : spread(form, 0)));
    const isCommonplace = forms.every((form) => /^\d{0,4}$/.test(form));
    return { column, cells, distinct: new Set(cells).size, isCommonplace };
  });
  return { columns: sketched, rows: rows.length, isWhole };
}

export const isConstant = ({ distinct }: SketchedColumn): boolean => distinct <= 1;
