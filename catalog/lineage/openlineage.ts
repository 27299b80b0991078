import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { groupBy, nameIndex } from '../names.ts';
import { VERSION } from '../version.ts';
import type { Edge, Lineage } from './graph.ts';
import { distinct, indirect, type Source } from './scope.ts';
import { temporariesIn } from './statements.ts';
import { isTemporarySchema } from './temporaries.ts';
import type { Tracer } from './tracer.ts';

const dataset = { namespace: z.string(), name: z.string() };
const inputField = z.object({
  ...dataset,
  field: z.string(),
  transformations: z.array(z.object({ type: z.string() })).optional(),
});
const columnLineage = z.object({
  fields: z.record(z.string(), z.object({ inputFields: z.array(inputField).default([]) })),
});
const facets = z.object({
  columnLineage: columnLineage.optional(),
  datasetType: z.object({ subType: z.string().nullish() }).optional(),
});
const event = z.object({
  run: z.object({ runId: z.string().optional() }).nullish(),
  job: z.object({ name: z.string(), facets: z.object({ sql: z.object({ query: z.string() }).optional() }).nullish() }),
  inputs: z.array(z.object(dataset)).nullish(),
  outputs: z.array(z.object({ ...dataset, facets: facets.nullish() })).nullish(),
});
type Event = z.output<typeof event>;
type Dataset = { namespace: string; name: string };

/** Throws if the document is neither an event nor a list of them. `tracerFor` picks a connection by namespace. */
export function traceOpenLineage(document: unknown, tracerFor: (namespace: string) => Tracer, file: string): void {
  const reader = new EventReader(tracerFor, file);
  for (const one of z.array(event).parse([document].flat())) reader.read(one);
}

/** What is known of one session of a database, over all its events. */
interface Session {
  id: string;
  /** The SQL that each run has given. A run's events repeat it. */
  scripts: Set<string>;
  /** The names of the temporary tables that this SQL creates. */
  temporaries: Set<string>;
  /** For each temporary dataset, the sources that the facets give its columns. */
  held: Map<string, Map<string, Source[]>>;
}

class EventReader {
  private readonly sessions = new Map<string, Session>();
  /** The session that last wrote each temporary dataset. */
  private readonly writers = new Map<string, Session>();

  constructor(
    private readonly tracerFor: (namespace: string) => Tracer,
    private readonly file: string,
  ) {}

  read({ run, job, inputs, outputs }: Event): void {
    const origin = `${this.file}: ${job.name}`;
    const runId = `${origin} ${run?.runId ?? ''}`;
    const session = this.sessionOf(runId, inputs ?? []);
    const sql = job.facets?.sql?.query;
    const tracer = this.tracerFor((outputs?.[0] ?? inputs?.[0])?.namespace ?? '');
    const created = temporariesIn(sql ?? '', tracer.dialect);
    for (const name of created) session.temporaries.add(name);
    // A facet cannot tell two tables of one name apart, so where there are temporary ones the SQL is followed too.
    const needsSql = session.temporaries.size > 0 || outputs?.some((output) => !output.facets?.columnLineage);
    if (sql && needsSql && !session.scripts.has(runId + sql)) {
      session.scripts.add(runId + sql);
      tracer.traceScript(sql, 'openlineage', origin, session.id);
    }
    const isInSql = (one: Dataset): boolean => session.temporaries.has(partsOf(one).name.toLowerCase());
    for (const output of outputs ?? []) {
      const { lineage, dialect } = this.tracerFor(output.namespace);
      const { table } = this.locate(output);
      const { schema, name } = partsOf(output);
      const isTemporary =
        isInSql(output) || isTemporarySchema(schema, dialect) || output.facets?.datasetType?.subType === 'TEMPORARY';
      const fields = Object.entries(output.facets?.columnLineage?.fields ?? {}).map(([field, { inputFields }]) => ({
        column: this.locate(output, field).column,
        sources: inputFields
          .filter((input) => isTemporary || !sql || !isInSql(input))
          .flatMap((input) => this.sourcesOf(input, session)),
      }));
      if (isTemporary) {
        const held = new Map(created.includes(name.toLowerCase()) ? [] : session.held.get(table));
        for (const { column, sources } of fields) held.set(column, distinct([...(held.get(column) ?? []), ...sources]));
        session.held.set(table, held);
        this.writers.set(table, session);
        continue;
      }
      lineage.addReads(
        table,
        (inputs ?? []).map((input) => this.locate(input).table),
      );
      for (const { column: own, sources } of fields)
        for (const { table: from, column, direct } of sources)
          lineage.add({
            from: `${from}.${column}`,
            to: `${table}.${own}`,
            tables: [from, table],
            kind: 'openlineage',
            direct,
          });
    }
  }

  /** Some producers make a run of each statement. One that reads another's temporary table must share its session. */
  private sessionOf(runId: string, inputs: Dataset[]): Session {
    const unknown = inputs.map((input) => this.locate(input)).filter(({ isKnown }) => !isKnown);
    const shared = unknown.map(({ table }) => this.writers.get(table)).find((writer) => writer !== undefined);
    const session = this.sessions.get(runId) ??
      shared ?? { id: runId, scripts: new Set(), temporaries: new Set(), held: new Map() };
    this.sessions.set(runId, session);
    return session;
  }

  private sourcesOf(input: z.output<typeof inputField>, session: Session): Source[] {
    const { table, column, isKnown } = this.locate(input, input.field);
    const held = session.held.get(table) ?? (isKnown ? undefined : this.writers.get(table)?.held.get(table));
    const sources = held ? (held.get(column) ?? []) : [{ table, column, direct: true }];
    const isDirect = !input.transformations?.length || input.transformations.some(({ type }) => type === 'DIRECT');
    return isDirect ? sources : indirect(sources);
  }

  private locate(one: Dataset, field = ''): { table: string; column: string; isKnown: boolean } {
    const { schema, name } = partsOf(one);
    const { id, columns = [] } = this.tracerFor(one.namespace).find(schema, name);
    return {
      table: id,
      column: nameIndex(columns, (column) => column)(field)[0] ?? field,
      isKnown: columns.length > 0,
    };
  }
}

function partsOf({ name: whole }: Dataset): { schema?: string; name: string } {
  const [name = '', schema] = (whole.includes('/') ? whole.split('/').slice(-1) : whole.split('.')).reverse();
  return { schema, name };
}

const PRODUCER = `urn:lakeproof:${VERSION}`;

/** One run event for each derived table. A dataset's namespace is its connection's name. */
export function toOpenLineage({ edges }: Lineage, migration: string, eventTime: string): object[] {
  const datasetOf = (table: string): { namespace: string; name: string } => ({
    namespace: table.slice(0, table.indexOf('.')),
    name: table.slice(table.indexOf('.') + 1),
  });
  const inputOf = ({ from, tables: [table], direct }: Edge): object => ({
    ...datasetOf(table),
    field: from.slice(table.length + 1),
    transformations: [{ type: direct ? 'DIRECT' : 'INDIRECT' }],
  });
  return [
    ...groupBy(
      edges.filter(({ kind }) => kind !== 'foreign_key'),
      ({ tables }) => tables[1],
    ),
  ].map(([table, own]) => {
    const fields = [...groupBy(own, ({ to }) => to.slice(table.length + 1))].map(([field, into]) => [
      field,
      { inputFields: into.map(inputOf) },
    ]);
    const facet = {
      _producer: PRODUCER,
      _schemaURL:
        'https://openlineage.io/spec/facets/1-2-0/ColumnLineageDatasetFacet.json#/$defs/ColumnLineageDatasetFacet',
    };
    return {
      ...{
        eventType: 'COMPLETE',
        eventTime,
        producer: PRODUCER,
        schemaURL: 'https://openlineage.io/spec/2-0-2/OpenLineage.json#/$defs/RunEvent',
      },
      run: { runId: randomUUID() },
      job: { namespace: migration, name: table },
      inputs: [...new Set(own.map(({ tables }) => tables[0]))].map(datasetOf),
      outputs: [{ ...datasetOf(table), facets: { columnLineage: { ...facet, fields: Object.fromEntries(fields) } } }],
    };
  });
}
