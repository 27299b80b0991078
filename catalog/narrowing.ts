import { pairNames } from './names.ts';
import type { LogicalType } from './types.ts';

interface Capacity {
  /** Base-10 logarithm of the largest magnitude. */
  magnitude: number;
  scale: number;
  signed: boolean;
}

function capacityOf(type: LogicalType): Capacity | undefined {
  if (type.kind === 'boolean') return { magnitude: 0, scale: 0, signed: false };
  if (type.kind === 'integer') {
    return { magnitude: (type.bits - Number(type.signed)) * Math.log10(2), scale: 0, signed: type.signed };
  }
  if (type.kind !== 'decimal') return undefined;
  if (type.precision === undefined) return { magnitude: Infinity, scale: Infinity, signed: true };
  return { magnitude: type.precision - (type.scale ?? 0), scale: type.scale ?? 0, signed: true };
}

/** What `target` cannot hold of the values that `source` can, or undefined when it holds them all. */
export function narrowing(source: LogicalType, target: LogicalType): string | undefined {
  const from = capacityOf(source);
  const to = capacityOf(target);
  if (from && to) {
    if (to.scale < from.scale) return 'fewer decimal places';
    return to.magnitude < from.magnitude || (from.signed && !to.signed) ? 'a smaller range' : undefined;
  }
  if (from && target.kind === 'float') {
    return from.magnitude + from.scale > (target.bits === 32 ? 6 : 15) ? 'fewer significant digits' : undefined;
  }
  if (source.kind === 'float') {
    return to || (target.kind === 'float' && target.bits < source.bits) ? 'fewer significant digits' : undefined;
  }
  if (source.kind === 'timestamp' && target.kind === 'date') return 'no time of day';
  if ('digits' in source && 'digits' in target && target.digits < source.digits) return 'coarser fractions of a second';
  if (source.kind === 'text' && target.kind === 'text' && !source.untyped) {
    return (target.length ?? Infinity) < (source.length ?? Infinity) ? 'shorter text' : undefined;
  }
  if (source.kind === 'text' && !source.untyped && !source.labels && target.kind !== 'binary') {
    return 'only text of one form';
  }
  return nestedNarrowing(source, target);
}

function nestedNarrowing(source: LogicalType, target: LogicalType): string | undefined {
  if (source.kind === 'array' && target.kind === 'array') return narrowing(source.element, target.element);
  if (source.kind === 'map' && target.kind === 'map') {
    return narrowing(source.key, target.key) ?? narrowing(source.value, target.value);
  }
  if (source.kind !== 'struct' || target.kind !== 'struct') return undefined;
  const { partners } = pairNames(
    source.fields.map((field) => field.name),
    target.fields.map((field) => field.name),
  );
  return source.fields
    .map(({ name, type }) => {
      const partner = target.fields.find((field) => field.name === partners.get(name));
      return partner ? narrowing(type, partner.type) : `no field ${name}`;
    })
    .find((loss) => loss);
}
