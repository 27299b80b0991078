import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { groupBy, nameIndex } from '../names.ts';
import { VERSION } from '../version.ts';
import type { Edge, Lineage } from './graph.ts';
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
const event = z.object({
  job: z.object({ name: z.string(), facets: z.object({ sql: z.object({ query: z.string() }).optional() }).nullish() }),
  inputs: z.array(z.object(dataset)).nullish(),
  outputs: z
    .array(z.object({ ...dataset, facets: z.object({ columnLineage: columnLineage.optional() }).nullish() }))
    .nullish(),
});

/** Throws if the document is neither an event nor a list of them. `tracerFor` picks a connection by namespace. */
export function traceOpenLineage(document: unknown, tracerFor: (namespace: string) => Tracer, file: string): void {
  const locate = (
    { namespace, name }: { namespace: string; name: string },
    field = '',
  ): { table: string; column: string } => {
    const [table = '', schema] = (name.includes('/') ? name.split('/').slice(-1) : name.split('.')).reverse();
    const { id, columns = [] } = tracerFor(namespace).find(schema, table);
    return { table: id, column: `${id}.${nameIndex(columns, (column) => column)(field)[0] ?? field}` };
  };
  for (const { job, inputs, outputs } of z.array(event).parse([document].flat())) {
    for (const output of outputs ?? []) {
      const tracer = tracerFor(output.namespace);
      const fields = output.facets?.columnLineage?.fields;
      tracer.lineage.addReads(
        locate(output).table,
        (inputs ?? []).map((input) => locate(input).table),
      );
      if (!fields && job.facets?.sql) tracer.traceScript(job.facets.sql.query, 'openlineage', `${file}: ${job.name}`);
      for (const [field, { inputFields }] of Object.entries(fields ?? {})) {
        for (const input of inputFields) {
          const from = locate(input, input.field);
          const to = locate(output, field);
          const direct = !input.transformations?.length || input.transformations.some(({ type }) => type === 'DIRECT');
          tracer.lineage.add({
            from: from.column,
            to: to.column,
            tables: [from.table, to.table],
            kind: 'openlineage',
            direct,
          });
        }
      }
    }
  }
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
