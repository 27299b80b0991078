import { say, words } from '../../../catalog/sentence.ts';
import { dashedUuid } from '../../uuid.ts';
import { damaged } from '../managed/documents.ts';
import type { FieldType } from '../managed/fields.ts';
import type { LiveFile } from '../managed/logged-file.ts';
import {
  bytesText,
  dateText,
  NANOSECONDS,
  nanosecondText,
  readScalar,
  timestampText,
  timeText,
  typeSql,
} from '../managed/spelling.ts';
import { unsupported } from '../unsupported.ts';
import { partitionKey } from './avro.ts';
import type { ContentFile } from './manifests.ts';
import type { PartitionField } from './metadata.ts';

export interface IcebergFile extends ContentFile, LiveFile {
  /** Equal for the files of one partition of one spec. Undefined under a spec that does not partition. */
  scope?: string;
}

/** The column from which a partition field is derived. */
export type Source = { name: string; type: FieldType } | undefined;

const BY_TIME = /^(year|month|day|hour)$/;

function decimalText(bytes: Buffer, sql: string): string | undefined {
  const unscaled = BigInt.asIntN(bytes.length * 8, BigInt(`0x0${bytes.toString('hex')}`));
  return readScalar(`${unscaled}e-${/,(\d+)/.exec(sql)?.[1]}`, sql);
}

/** One text for a value, whether it was written before or after its column was widened. */
function valueText(value: unknown, sql: string): string | undefined {
  if (Buffer.isBuffer(value)) {
    if (sql.startsWith('DECIMAL')) return decimalText(value, sql);
    if (sql === 'UUID') return readScalar(dashedUuid(value.toString('hex')), sql);
    return sql === 'VARCHAR' ? value.toString() : bytesText(value);
  }
  if (typeof value === 'bigint' && sql === NANOSECONDS) return nanosecondText(value);
  if (typeof value === 'bigint' && sql.startsWith('TIME'))
    return sql === 'TIME' ? timeText(value) : timestampText(value);
  if (typeof value === 'number' && sql === 'DATE') return dateText(value);
  return readScalar(Object.is(value, -0) ? '-0' : String(value), sql);
}

function inMicroseconds(value: unknown, type: FieldType, table: string): unknown {
  if (typeof value !== 'bigint' || type.kind !== 'scalar' || !type.countsNanoseconds) return value;
  if (value % 1000n !== 0n)
    throw unsupported(say`${words(table)} is partitioned by a zoned timestamp with nanoseconds`);
  return value / 1000n;
}

/** Gives each file what its partition says about its rows. */
export function withPartitions(
  files: ContentFile[],
  specs: Map<number, PartitionField[]>,
  sourceOf: (id: number) => Source,
  table: string,
): IcebergFile[] {
  const name = say`The metadata of ${words(table)}`;
  const used = new Map(
    [...new Set(files.map(({ spec }) => spec))].map((id) => {
      const fields = specs.get(id)?.map((field, position) => {
        const source = sourceOf(Number(field.sourceId));
        const label =
          field.transform === 'identity' ? source?.name : BY_TIME.test(field.transform) ? field.name : undefined;
        return { ...field, key: partitionKey(field['field-id'], position), source, label };
      });
      if (!fields) throw damaged(name, say`it lacks partition spec ${id}`);
      return [id, fields.filter(({ transform }) => transform !== 'void')];
    }),
  );
  // A missing partition is told only by fields that every file has, and that say something about its rows.
  const ofData = [...new Set(files.flatMap(({ content, spec }) => (content === 'data' ? [used.get(spec)] : [])))];
  const isCommon = (label: string): boolean => ofData.every((fields) => fields?.some((field) => field.label === label));

  return files.map((file) => {
    const own: IcebergFile = { ...file, partition: new Map(), constants: new Map() };
    const values = (used.get(file.spec) ?? []).map(({ key, transform, source, label, ...field }) => {
      const value = file.tuple[key];
      const keepsType = source?.type.kind === 'scalar' && /^(identity|truncate)/.test(transform);
      const text =
        value === null
          ? null
          : keepsType
            ? valueText(inMicroseconds(value, source.type, table), typeSql(source.type))
            : Buffer.isBuffer(value)
              ? bytesText(value)
              : String(value);
      if (value === undefined || text === undefined)
        throw damaged(name, say`a file lacks a valid value of the partition field ${field}`);
      if (transform === 'identity') own.constants.set(String(field.sourceId), text);
      if (label !== undefined && isCommon(label)) own.partition.set(label, text);
      return text;
    });
    return values.length > 0 ? { ...own, scope: JSON.stringify([file.spec, values]) } : own;
  });
}
