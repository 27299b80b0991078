import type { LogicalType } from '../../catalog/types.ts';
import { isPadded, keepsScale } from '../sql/values.ts';

/** How Bridge.java turns a cell into exact text. */
export type Reader =
  | 'text'
  /** Without trailing spaces. */
  | 'trimmed'
  | 'lower'
  | 'boolean'
  /** Without trailing zeros. */
  | 'number'
  /** With at least so many places. */
  | `decimal ${number}`
  | 'single'
  | 'double'
  | 'date'
  | 'timestamp'
  | 'zoned'
  | 'time'
  | 'binary'
  /** Followed by the reader of its elements. */
  | `array ${string}`;

export function readerFor(type: LogicalType, peer: LogicalType = type): Reader {
  switch (type.kind) {
    case 'integer':
      return 'number';
    case 'decimal':
      return keepsScale(type, peer) ? `decimal ${type.scale ?? 0}` : 'number';
    case 'float':
      return type.bits === 32 ? 'single' : 'double';
    case 'date':
      return peer.kind === 'timestamp' ? 'timestamp' : 'date';
    case 'text':
      return isPadded(type, peer) ? 'trimmed' : 'text';
    case 'uuid':
      return 'lower';
    case 'array':
      return `array ${readerFor(type.element)}`;
    case 'timestamp':
      return type.zoned ? 'zoned' : 'timestamp';
    case 'boolean':
    case 'time':
    case 'binary':
      return type.kind;
    default:
      return 'text';
  }
}
