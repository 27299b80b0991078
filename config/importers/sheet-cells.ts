import { LIMITS } from '../../catalog/limits.ts';
import { cellText, dialectOf } from '../../engines/lake/csv-dialect.ts';
import { DELIMITERS } from '../../engines/lake/csv-readings.ts';
import { recordsIn } from '../../engines/lake/csv-splitter.ts';
import { ConfigError, readText } from '../text.ts';
import { type Role, rolesOf } from './sheet-headings.ts';

/** The cells of one row that are not blank. */
export interface SheetRow {
  line: number;
  cells: Partial<Record<Role, string>>;
}

export interface Sheet {
  rows: SheetRow[];
  roles: Set<Role | undefined>;
  /** The headings of the other columns. */
  unread: string[];
}

interface Line {
  line: number;
  cells: string[];
  fault?: string;
}

const ROWS_ABOVE_HEADINGS = 40;

/** Several columns may hold these, and all of them are listed. */
const isRemark = (role: Role): boolean => role === 'transformation' || role === 'comment';

/** The separator is the one that brings out the headings. Titles may stand above them. */
export function readSheet(file: string): Sheet {
  const text = readText(file, file, LIMITS.sheetBytes);
  for (const delimiter of DELIMITERS) {
    const top = linesOf(text, delimiter, ROWS_ABOVE_HEADINGS);
    for (const [at, headings] of top.entries()) {
      const roles = rolesOf(headings.cells, top[at - 1]?.cells);
      if (roles.includes('source table') && roles.includes('target table'))
        return toSheet(file, headings, roles, linesOf(text, delimiter).slice(at + 1));
    }
  }
  throw new ConfigError(
    `${file} has no row of headings for a mapping sheet. It needs "Source table" and "Target table", or such spellings as src_table and tgt_table.`,
  );
}

function linesOf(text: string, delimiter: string, most?: number): Line[] {
  const dialect = dialectOf({ dialect: 'standard' }, delimiter);
  let next = 1;
  return recordsIn(text, { delimiter, dialect }, true, most).map((record) => {
    const line = next;
    next += record.text.split('\n').length - 1;
    return { line, cells: record.cells.map((cell) => cellText(cell, dialect).trim()), fault: record.fault };
  });
}

function toSheet(file: string, headings: Line, roles: (Role | undefined)[], lines: Line[]): Sheet {
  const mistake = (line: number, message: string): ConfigError => new ConfigError(`${file}:${line}: ${message}`);
  for (const [at, role] of roles.entries()) {
    const first = roles.indexOf(role);
    if (role && !isRemark(role) && first !== at)
      throw mistake(
        headings.line,
        `"${headings.cells[first]}" and "${headings.cells[at]}" both stand for the ${role}. Rename one of them.`,
      );
  }
  const unread = headings.cells.filter((heading, at) => heading !== '' && !roles[at]);
  // Otherwise the rows of columns would pass for rows of whole tables.
  if (roles.includes('source column') !== roles.includes('target column'))
    throw mistake(headings.line, 'It needs both "Source column" and "Target column" as headings, or neither.');

  const rows = lines.flatMap(({ line, cells, fault }) => {
    if (fault) throw mistake(line, `This row ${fault}.`);
    if (cells.slice(roles.length).some(Boolean))
      throw mistake(
        line,
        'This row has more cells than there are headings. Put quotes around a cell with a separator.',
      );
    const isRepeatedHeadings = headings.cells.every((heading, at) => heading === (cells[at] ?? ''));
    return isRepeatedHeadings ? [] : [{ line, cells: byRole(cells, roles) }];
  });
  return { rows, roles: new Set(roles), unread };
}

function byRole(cells: string[], roles: (Role | undefined)[]): SheetRow['cells'] {
  const found: SheetRow['cells'] = {};
  for (const [at, role] of roles.entries()) {
    const cell = cells[at];
    if (role && cell) found[role] = found[role] ? `${found[role]}; ${cell}` : cell;
  }
  return found;
}
