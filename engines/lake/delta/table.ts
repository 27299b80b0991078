import { say, words } from '../../../catalog/sentence.ts';
import { someOf } from '../../../cutover/wording.ts';
import { Unverifiable } from '../../errors.ts';
import type { Access } from '../access.ts';
import { damaged } from '../managed/documents.ts';
import { type Home, nameWithin } from '../managed/home.ts';
import { bytesText, readScalar, typeSql, ZONED } from '../managed/spelling.ts';
import { chosenNote, type ManagedTable, type WantedState } from '../managed/table.ts';
import { unsupported } from '../unsupported.ts';
import type { Add } from './actions.ts';
import type { DeltaFile } from './deletion-vectors.ts';
import { replayLog, type State } from './log.ts';
import { type DeltaField, type MappingMode, readSchema } from './schema.ts';

const NEWEST_READER = 3;
/** A variant column is refused by its type, so the table's other columns can be compared. */
const FEATURES =
  /^(columnMapping|deletionVectors|timestampNtz|v2Checkpoint|vacuumProtocolCheck|typeWidening|variantType|variantShredding)(-preview)?$/;

export async function deltaTable(
  access: Access,
  home: Home,
  { chosen, revision = chosen }: WantedState,
): Promise<ManagedTable<DeltaFile>> {
  if (chosen !== undefined && !/^\d{1,15}$/.test(chosen))
    throw new Unverifiable(say`${home} is a Delta table, so its entry in \`versions\` must be a version number.`);
  const state = await replayLog(access, home, revision === undefined ? undefined : Number(revision));
  const { schemaString, partitionColumns, mode } = supported(state, home.name);
  const schema = readSchema(schemaString, mode, home.name);
  const partitionedBy = partitionColumns.map((name) => {
    const field = schema.find((one) => one.name.toLowerCase() === name.toLowerCase());
    if (!field)
      throw damaged(say`The Delta log of ${home}`, say`its partition column ${words(name)} is not in its schema`);
    return field;
  });

  const zoneless = new Set<string>();
  const paths = new Set<string>();
  const files = state.files.map((add): DeltaFile => {
    if (paths.has(add.path))
      throw damaged(say`The Delta log of ${home}`, say`it holds ${nameWithin(home, add.path)} twice`);
    paths.add(add.path);
    const constants = new Map(partitionedBy.map((field) => [field.name, partitionValue(add, field, home, zoneless)]));
    return {
      path: add.path,
      bytes: add.size,
      partition: constants,
      constants,
      vector: add.deletionVector ?? undefined,
    };
  });
  const notes = [
    ...(chosen === undefined ? [] : [chosenNote(home.name, `version ${state.version}`, `version ${state.latest}`)]),
    ...[...zoneless].map(
      (name) =>
        say`The log gives the partition values of ${words(name)} without their writer's time zone. They were read as UTC.`,
    ),
  ];
  return {
    kind: 'managed',
    format: 'delta',
    home,
    tableId: state.metaData?.id ?? undefined,
    revision: String(state.version),
    version: `Delta version ${state.version}`,
    // The log's value of a partition column counts, whatever a file may hold.
    fields: schema.map((field) =>
      partitionedBy.includes(field) ? { ...field, id: undefined, storedNames: [], constant: field.name } : field,
    ),
    files,
    notes,
    deletes: async (wanted, reader) =>
      wanted.some(({ vector }) => vector)
        ? (await import('./deletion-vectors.ts')).deletedRows(wanted, reader)
        : { markOf: () => null },
  };
}

function supported(
  { protocol, metaData }: State,
  table: string,
): { schemaString: string; partitionColumns: string[]; mode: MappingMode } {
  if (!protocol || !metaData?.schemaString)
    throw damaged(say`The Delta log of ${words(table)}`, say`it has no ${protocol ? 'schema' : 'protocol'}`);
  if (protocol.minReaderVersion > NEWEST_READER)
    throw unsupported(say`${words(table)} needs Delta reader version ${protocol.minReaderVersion}`);
  const unknown = (protocol.readerFeatures ?? []).filter((feature) => !FEATURES.test(feature));
  const settings = metaData.configuration ?? {};
  // Its newest commits are known only to the coordinator.
  if (
    Object.keys(settings).some((key) =>
      /^delta\.(coordinatedCommits\.commitCoordinator|managedCommit\.commitOwner)(-\w+)?$/.test(key),
    )
  )
    unknown.push('coordinatedCommits');
  if (unknown.length > 0) throw unsupported(say`${words(table)} uses the Delta feature ${words(someOf(unknown))}`);
  const provider = metaData.format?.provider ?? 'parquet';
  if (provider.toLowerCase() !== 'parquet')
    throw unsupported(say`${words(table)} keeps its rows in ${words(provider)} files`);
  const mode = settings['delta.columnMapping.mode']?.toLowerCase() ?? 'none';
  if (mode !== 'none' && mode !== 'name' && mode !== 'id')
    throw unsupported(say`${words(table)} uses the column mapping mode ${words(mode)}`);
  return { schemaString: metaData.schemaString, partitionColumns: metaData.partitionColumns ?? [], mode };
}

function partitionValue({ partitionValues }: Add, field: DeltaField, home: Home, zoneless: Set<string>): string | null {
  const values = Object.entries(partitionValues ?? {});
  const [, text] =
    values.find(([name]) => name === field.physicalName) ??
    values.find(([name]) => name.toLowerCase() === field.physicalName.toLowerCase()) ??
    [];
  // Empty text is NULL, whatever the type.
  if (!text) return null;
  const sql = typeSql(field.type);
  if (sql === 'BLOB') {
    // Spark means the text's own bytes. Other writers mean the bytes that such escapes stand for.
    if (/^(\\u00[\da-f]{2})+$/i.test(text))
      throw unsupported(say`${home} spells the binary partition values of ${field} with escapes`);
    return bytesText(Buffer.from(text));
  }
  if (sql === ZONED && !/(Z|:\d\d(\.\d+)?[+-][\d:]+)$/.test(text)) zoneless.add(field.name);
  const value = readScalar(text, sql);
  if (value === undefined)
    throw damaged(say`The Delta log of ${home}`, say`a partition value of ${field} is not a valid ${words(sql)}`);
  return value;
}
