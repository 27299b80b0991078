import { onBothSides, type SideName, type Sides } from '../../catalog/rules.ts';
import { ConfigError } from '../text.ts';
import type { Sheet, SheetRow } from './sheet-cells.ts';

export interface SheetTable {
  system?: string;
  schema?: string;
  name: string;
}

/** What one row says, with its merged cells filled in. */
export interface Mapping {
  line: number;
  tables: Partial<Sides<SheetTable>>;
  columns: Partial<Sides<string>>;
  key?: string;
  /** Absent if the value is only copied. */
  transformation?: string;
  comment?: string;
}

/** What people write where there is no such thing. None of it is a likely name. */
const NOTHING = /^([-–—?]+|#?n\/a|n\.a\.|tbd|\(none\)|not (mapped|migrated|used|required|needed|applicable))$/i;
const ONLY_COPIED =
  /^(1 ?(:|-|to) ?1|one[ -]to[ -]one|as[ -]is|none|same|copy|renamed?|no (change|transformation)|pass[ -]?through|(direct|straight)( (copy|load|map|mapping|move|pull))?)\.?$/i;
const NAME_PART = /\[[^\]]+\]|"[^"]+"|`[^`]+`|[^.]+/g;

const unlessNothing = (cell: string | undefined): string | undefined =>
  cell && !NOTHING.test(cell) ? cell : undefined;
const unquoted = (name: string): string => name.replace(/^(?:\[([^\]]+)\]|"([^"]+)"|`([^`]+)`)$/, '$1$2$3');

/** A spreadsheet saves a merged cell in its first row only, so a blank cell repeats the one above. */
export function mappingsOf(file: string, { rows, roles }: Sheet): Mapping[] {
  const above: SheetRow['cells'] = {};
  const keyRole = (['source key', 'key', 'target key'] as const).find((role) => roles.has(role)) ?? 'key';
  return rows.map(({ line, cells }): Mapping => {
    const columns = onBothSides((side) => columnIn(cells[`${side} column`]));
    const isOtherSource = (cells['source table'] ?? above['source table']) !== above['source table'];
    const isOtherTarget = (cells['target table'] ?? above['target table']) !== above['target table'];
    // Two tables cannot have one partner, so a new one does not take that of the one above.
    if (isOtherSource) above['target table'] = undefined;
    const hasNoSource = isOtherTarget && !cells['source table'] && !columns.source;
    const isAboutTables = cells['source table'] ?? cells['target table'] ?? columns.source ?? columns.target;
    Object.assign(above, cells);
    const tables = isAboutTables
      ? { source: hasNoSource ? undefined : tableIn(above, 'source'), target: tableIn(above, 'target') }
      : {};
    if (columns.source && !tables.source) throw new ConfigError(`${file}:${line}: This row names no source table.`);
    const written = unlessNothing(cells.transformation);
    const transformation = written && !ONLY_COPIED.test(written) ? written : undefined;
    const comment = unlessNothing(cells.comment);
    return { line, tables, columns, key: unlessNothing(cells[keyRole]), transformation, comment };
  });
}

/** A star stands for the whole table. */
function columnIn(cell: string | undefined): string | undefined {
  const name = unlessNothing(cell);
  return name === undefined || name === '*' ? undefined : unquoted(name);
}

/** The table's cell may hold its schema too, as in `[dbo].[Orders]`. */
function tableIn(cells: SheetRow['cells'], side: SideName): SheetTable | undefined {
  const parts = unlessNothing(cells[`${side} table`])?.match(NAME_PART) ?? [];
  const [name, ownSchema] = parts.map((part) => unquoted(part.trim())).reverse();
  if (!name) return undefined;
  const schema = unlessNothing(cells[`${side} schema`] ?? cells[`${side} database`]);
  return { system: cells[`${side} system`], schema: ownSchema ?? (schema && unquoted(schema)), name };
}
