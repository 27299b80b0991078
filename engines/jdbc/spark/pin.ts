import { type Sentence, say, words } from '../../../catalog/sentence.ts';
import { childTypes, type LogicalType } from '../../../catalog/types.ts';
import { Interrupted } from '../../errors.ts';
import type { Asker, Pin, PinSubject } from '../profile.ts';
import { type Description, describing, readDescription } from './describe.ts';
import { fullName, homeOf } from './names.ts';
import { readyTablesUnder, refuseCached, refuseUnreadable } from './readying.ts';
import { quote } from './spelling.ts';
import { textOf } from './text.ts';
import { refresh, VERSIONINGS } from './versions.ts';

const MOST_PARTITIONS = 100_000;

export async function pinInSpark(request: PinSubject, server: Asker): Promise<Pin> {
  const { subject, token, readsNoRows } = request;
  const table =
    typeof subject === 'string'
      ? request.relation
      : fullName((await homeOf(server)).catalog, subject.schema, subject.name);
  if (typeof subject === 'string' || subject.kind === 'view') {
    const notes = await readyTablesUnder(subject, server);
    await refuseCached(table, server);
    return { relation: table, notes };
  }
  await refresh(table, server);
  const description = readDescription(await server.rows(describing(table)));
  refuseUnreadable(description);

  const format = description.details.get('Provider')?.toLowerCase() ?? '';
  const version = await VERSIONINGS.get(format)?.(table, server, token?.match(/^(-?\d+)@/)?.[1]);
  const { asOf } = version ?? {};
  if (!asOf) await refuseCached(table, server);
  const relation = quote(subject.name);
  const preamble = `WITH ${relation} AS (SELECT * FROM ${table}${asOf ? ` VERSION AS OF ${asOf}` : ''}) `;
  const distinct = (columns: string): string => `${preamble}SELECT DISTINCT ${columns} FROM ${relation}`;
  const state = asOf && `${asOf}@${version?.digest}`;
  return {
    label: version && (asOf ? version.label : `${version.label}, unchanged after reading`),
    relation,
    preamble,
    token: state,
    mark: state,
    layout: VERSIONINGS.has(format) ? { formats: [format] } : undefined,
    partitions: readsNoRows ? undefined : await findPartitions(description, distinct, server),
    // Delta's own timestamps end at the microsecond, and Spark refuses those of Iceberg that do not.
    notes: VERSIONINGS.has(format) ? [] : noteOnTimestamps(description),
    async verify() {
      if (await version?.hasMoved()) throw new Interrupted('The table changed while Spark was reading it.');
    },
  };
}

function noteOnTimestamps({ columns }: Description): Sentence[] {
  const holdsOne = (type: LogicalType): boolean => type.kind === 'timestamp' || childTypes(type).some(holdsOne);
  const names = columns.filter(({ type }) => holdsOne(type)).map(({ name }) => name);
  if (names.length === 0) return [];
  return [
    say`Spark reads timestamps to the microsecond. Any further digits of ${words(names.join(', '))} were not compared.`,
  ];
}

async function findPartitions(
  { partitionedBy, columns }: Description,
  distinct: (columns: string) => string,
  server: Asker,
): Promise<Pin['partitions']> {
  if (partitionedBy.length === 0) return undefined;
  const stored = partitionedBy.flatMap((name) => columns.filter((column) => column.name === name));
  // Derived fields, such as the day of a timestamp, are not columns of the table.
  if (stored.length < partitionedBy.length) return { columns: partitionedBy, values: [] };
  const texts = stored.map(({ name, type }) => textOf(quote(name), type, type));
  const values = await server.tryRows(`${distinct(texts.join(', '))} LIMIT ${MOST_PARTITIONS}`);
  return values && values.length < MOST_PARTITIONS ? { columns: partitionedBy, values } : undefined;
}
