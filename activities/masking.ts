import { isUtf8 } from 'node:buffer';
import { plannedColumns } from '../catalog/column-pairs.ts';
import type { PlannedPair } from '../catalog/pairing.ts';
import { SIDES } from '../catalog/rules.ts';
import { fromBase64, fromHex } from '../checks/values/bytes.ts';
import { heading } from '../cutover/planned.ts';
import type { WaiverScope } from '../cutover/waivers.ts';
import { Masker } from '../store/masking.ts';
import type { Work } from '../store/work.ts';
import type { Resources } from './resources.ts';

interface MaskingOptions {
  /** For each column that a lead found harmless, the category that it had been taken for. */
  dismissed?: ReadonlyMap<string, string | undefined>;
  isAllHarmless?: boolean;
  ceilings?: readonly string[];
}

/** Masks every column that was not found harmless, and in the others any value that is itself personal. */
export async function maskerFor(visible: string[], secret: string, options: MaskingOptions = {}): Promise<Masker> {
  const { personalPartOf } = await import('../catalog/pii/by-value.ts');
  const isPersonal = (text: string, column?: string): boolean => {
    // A long number passes a card's checksum by chance, so whole columns of numbers are judged together.
    if (column !== undefined && /^-?[\d.]*$/.test(text)) return false;
    const category = personalPartOf(text) ?? personalPartOf(textInBytes(text));
    return category !== undefined && category !== options.dismissed?.get(column ?? '');
  };
  return new Masker(new Set(visible), isPersonal, secret, options.isAllHarmless, options.ceilings);
}

/** Hex and base64 hide nothing from a reader. Empty if the value is neither, or its bytes are no text. */
function textInBytes(value: string): string {
  const bytes = fromHex(value) ?? fromBase64(value);
  return bytes && isUtf8(bytes) ? bytes.toString() : '';
}

/** The masker of one table. A column may have been flagged since the work was planned. */
export async function tableMasker(
  { pair, visible: planned }: Work,
  name: string,
  { store, maskingSecret }: Resources,
  waivers: readonly WaiverScope[] = [],
): Promise<Masker> {
  const classification = await store.classifications.current(name);
  const personal = classification.personalColumns(heading(pair));
  const visible = planned.filter((column) => !personal.has(column));
  return maskerFor(visible, maskingSecret, {
    dismissed: classification.dismissedColumns(heading(pair)),
    isAllHarmless: personal.size === 0 && readsOnly(pair, new Set(visible)),
    ceilings: waivers.flatMap(({ maxAmount }) => maxAmount ?? []),
  });
}

/** Whether no statement about the pair can read anything but these columns. */
function readsOnly(pair: PlannedPair, harmless: Set<string>): boolean {
  const columns = plannedColumns(pair);
  const partners = new Set(columns.map(({ partner }) => partner));
  const others = pair.target.table?.columns.filter((column) => !partners.has(column)) ?? [];
  const { query, where, deleted_when, latest_by, layers, rules = [], sample } = pair.rules;
  const userSql = [
    ...Object.values(where ?? {}),
    deleted_when,
    // A position may be computed from columns that only the lake has.
    ...(latest_by ? layers : []).flatMap((layer) => layer.columns.map(([, { expression }]) => expression?.target)),
    ...columns.flatMap(({ options }) => Object.values(options.expression ?? {})),
    ...rules.flatMap(({ test }) => (test.kind === 'condition' ? Object.values(test.sql) : [])),
    ...(sample ? (sample.strata ?? []) : []).map((stratum) => stratum.where),
  ];
  return (
    !query &&
    !pair.references?.length &&
    !pair.rules.foreign_keys &&
    SIDES.every((side) => pair[side].table?.kind === 'table') &&
    [...columns.map(({ column }) => column), ...others].every((column) => harmless.has(column.name)) &&
    // A subquery or a function, which may read any table, needs a bracket.
    !userSql.some((sql) => sql?.includes('('))
  );
}
