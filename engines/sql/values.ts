import type { Column } from '../../catalog/table.ts';
import type { LogicalType } from '../../catalog/types.ts';

export interface Operand {
  sql: string;
  column: Column;
}

export interface Rendering {
  value: Operand;
  /** The partner's type, which picks among the exact spellings the one that the partner is likely to use. */
  peer: LogicalType;
}

/** Part of a hash's input: `text;`, or `bytes:text` with a length. NULL leaves only the mark. */
export interface HashField extends Rendering {
  withLength: boolean;
}

/** Constants of one type, each as its exact text. */
export interface Constants {
  type: 'integer' | 'text' | 'uuid';
  values: string[];
}

/** Both ends are included. */
export type Range = [first: bigint, last: bigint];

/** Whether both sides print a decimal with the same number of places, or else must drop trailing zeros. */
export function keepsScale(own: LogicalType, peer: LogicalType): boolean {
  if (own.kind !== 'decimal' || own.scale === 0 || peer.kind === 'text') return true;
  return own.scale !== undefined && peer.kind === 'decimal' && peer.scale === own.scale;
}

export function isPadded(...types: LogicalType[]): boolean {
  return types.some((type) => type.kind === 'text' && type.padded === true);
}

/** The line break keeps a closing comment in a user's SQL from swallowing the bracket. */
export function enclose(userSql: string): string {
  return `(${userSql}\n)`;
}
