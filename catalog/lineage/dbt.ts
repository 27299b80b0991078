import { z } from 'zod';
import { temporariesIn } from './statements.ts';
import type { Tracer } from './tracer.ts';

const text = z.string().nullish();
const hooks = z.array(z.object({ sql: z.string() })).default([]);
const node = z.object({
  ...{ resource_type: z.string(), name: z.string(), schema: text, alias: text, identifier: text, source_name: text },
  ...{ compiled_code: text, compiled_sql: text, raw_code: text, raw_sql: text },
  config: z.object({ 'pre-hook': hooks, 'post-hook': hooks }).optional().catch(undefined),
  depends_on: z.object({ nodes: z.array(z.string()).optional() }).optional(),
});
const manifest = z.object({ nodes: z.record(z.string(), node), sources: z.record(z.string(), node).default({}) });
type DbtNode = z.output<typeof node>;

const tableOf = ({ schema, alias, identifier, name }: DbtNode): { schema?: string; name: string } => ({
  schema: schema ?? undefined,
  name: alias ?? identifier ?? name,
});

/** A model's SQL, between its hooks if they make temporary tables. */
function sqlOf(model: DbtNode, all: DbtNode[], dialect: string): string | undefined {
  const own =
    (model.compiled_code ?? model.compiled_sql) || rendered(model.raw_code ?? model.raw_sql ?? '', model, all);
  const [before = [], after = []] = [model.config?.['pre-hook'], model.config?.['post-hook']].map((list = []) =>
    list.flatMap(({ sql }) => rendered(sql, model, all) ?? []),
  );
  const needsHooks = [...before, ...after].some((sql) => temporariesIn(sql, dialect).length > 0);
  return own && needsHooks ? [...before, own, ...after].join('\n;') : own;
}

/** Only what needs no Jinja engine can be filled in: ref, source, this, config and comments. */
function rendered(template: string, model: DbtNode, all: DbtNode[]): string | undefined {
  const nameOf = (one: DbtNode): string => [tableOf(one).schema ?? [], tableOf(one).name].flat().join('.');
  const filled = template
    .replace(/\{\{\s*this\s*\}\}/g, () => nameOf(model))
    .replace(/\{#[\s\S]*?#\}|\{\{\s*config\([\s\S]*?\)\s*\}\}|\{%-?\s*(end)?snapshot\b.*?%\}/g, '')
    .replace(
      /\{\{\s*(ref|source)\((?:\s*['"](\w+)['"]\s*,)?\s*['"](\w+)['"]\s*\)\s*\}\}/g,
      (call, kind, group, name) => {
        const found = all.find(
          (other) => other.name === name && (kind === 'source' ? other.source_name === group : !other.source_name),
        );
        return found ? nameOf(found) : call;
      },
    );
  return /\{[{%]/.test(filled) || filled.trim() === '' ? undefined : filled;
}

/** Throws if the document is no dbt manifest. */
export function traceDbt(document: unknown, tracer: Tracer, file: string): void {
  const { nodes, sources } = manifest.parse(document);
  const all = { ...sources, ...nodes };
  const idOf = (one: DbtNode): string => tracer.find(tableOf(one).schema, tableOf(one).name).id;
  const done = new Set<string>();
  // A model's columns must be known before another selects * from it.
  const visit = (key: string): void => {
    const model = all[key];
    if (done.has(key) || !model || !/^(model|snapshot)$/.test(model.resource_type)) return;
    done.add(key);
    const needs = model.depends_on?.nodes ?? [];
    for (const need of needs) visit(need);
    tracer.lineage.addReads(idOf(model), needs.flatMap((need) => all[need] ?? []).map(idOf));
    const sql = sqlOf(model, Object.values(all), tracer.dialect);
    if (sql) tracer.traceQuery(sql, tableOf(model), 'dbt', `${file}: ${key}`);
    else
      tracer.lineage.unparsed.push({ origin: `${file}: ${key}`, problem: 'it has no compiled SQL. Run `dbt compile`' });
  };
  for (const key of Object.keys(nodes)) visit(key);
}
