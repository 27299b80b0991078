import { gapsIn, needsOfViews } from '../../../activities/needs.ts';
import type { Resources } from '../../../activities/resources.ts';
import type { Surveyed } from '../../../activities/survey.ts';
import type { Edge, Step } from '../../../catalog/lineage/graph.ts';
import { toOpenLineage } from '../../../catalog/lineage/openlineage.ts';
import { labelOf, listingsOf } from '../../../catalog/reports.ts';
import type { Config } from '../../../config/load.ts';
import { outlineOf } from '../../../config/outline.ts';
import { plural, someOf } from '../../../cutover/wording.ts';
import { UsageError } from '../../errors.ts';
import { StoredResults } from '../../stored-results.ts';
import { consumersOf, type Progress, reportsOf, type Sources } from '../../views/consumers.ts';
import type { CommonOptions } from '../options.ts';
import { idsMatching, withSurvey } from '../surveying.ts';
import { print, printable, styled } from '../terminal.ts';

/** A name that fits a mart's column and its copy in the lake means the first, whose lineage shows the other. */
function withoutCopies(ids: string[], edges: readonly Edge[]): string[] {
  const fitting = new Set(ids);
  const copies = new Set(edges.flatMap(({ kind, from, to }) => (kind === 'pair' && fitting.has(from) ? to : [])));
  const originals = ids.filter((id) => !copies.has(id));
  return originals.length > 0 ? originals : ids;
}

/** The column's own table, and those into which its values flow. A foreign key only refers to them. */
function tablesFedBy(column: string, { lineage: graph, columns }: Surveyed): Set<string> {
  const reached = new Map([[column, columns.get(column)?.tableId ?? '']]);
  for (const [from] of reached)
    for (const { to, kind, tables } of graph.edgesOutOf(from)) if (kind !== 'foreign_key') reached.set(to, tables[1]);
  return new Set([...reached.values()].map(labelOf));
}

function sourcesIn(surveyed: Surveyed): Sources {
  return { listings: listingsOf(surveyed.harvests), views: needsOfViews(surveyed), gaps: [...gapsIn(surveyed)] };
}

export function lineage(
  pattern: string | undefined,
  options: CommonOptions & { openlineage?: boolean },
): Promise<number> {
  if ((pattern === undefined) === (options.openlineage === undefined))
    throw new UsageError('Name a column, or ask for all lineage with --openlineage.');
  return withSurvey(options, { sample: 'none' }, ({ config, surveyed }) => {
    const { lineage: graph, columns, views } = surveyed;
    const problems = [...views.values()].flatMap(({ problem }) => problem ?? []);
    for (const problem of problems) process.stderr.write(`${printable(problem)}\n`);
    if (pattern === undefined) {
      print(true, toOpenLineage(graph, config.name, new Date().toISOString()), () => []);
      return problems.length > 0 ? 2 : 0;
    }
    const fitting = idsMatching(
      pattern,
      [...new Set([...columns.keys(), ...graph.edges.flatMap(({ from, to }) => [from, to])])],
      surveyed,
    );
    const [column = '', ...others] = withoutCopies(fitting, graph.edges);
    if (others.length > 0) throw new UsageError(`${pattern} fits ${someOf([column, ...others], 5)}. Name one of them.`);
    const upstream = graph.trace(column, 'upstream');
    const downstream = graph.trace(column, 'downstream');
    const fed = tablesFedBy(column, surveyed);
    const reports = reportsOf(config, sourcesIn(surveyed))
      .filter(({ reads, needs }) => [...reads, ...needs].some((table) => fed.has(table)))
      .map(({ name }) => name);
    const tree = (title: string, arrow: string, steps: Step[]): string[] => [
      `  ${title}${steps.length > 0 ? '' : ': none'}`,
      ...steps.map((step) =>
        printable(`  ${'  '.repeat(step.depth)}${arrow} ${step.column}  (${step.kind.replace('_', ' ')})`),
      ),
    ];
    print(options.json, { column, upstream, downstream, reports, unparsed: graph.unparsed }, () => [
      styled('bold', printable(column)),
      ...tree('upstream', '←', upstream),
      ...tree('downstream', '→', downstream),
      ...(reports.length > 0 ? ['  reports', ...reports.map((name) => printable(`    → ${name}`))] : []),
      ...(graph.unparsed.length > 0
        ? [`${plural(graph.unparsed.length, 'piece')} of SQL could not be followed; \`lakeproof catalog\` lists them.`]
        : []),
    ]);
    return problems.length > 0 ? 2 : 0;
  });
}

/** Undefined until the migration is started. */
async function progressOf(config: Config, resources: Resources, now: number): Promise<Progress | undefined> {
  const { store } = resources;
  const migration = await store.decisions.latest(config.name);
  if (!migration) return undefined;
  const settings = { policy: config.policy, configDigest: config.digest, outline: outlineOf(config) };
  return {
    context: { id: migration.id, store, settings, results: new StoredResults(migration, resources) },
    gateStatus: await store.decisions.gateStatus(migration.id, settings, now),
  };
}

export function readiness(options: CommonOptions): Promise<number> {
  return withSurvey(options, { sample: 'none' }, async ({ config, resources, surveyed }) => {
    const problem = [...surveyed.views.values()].find((view) => view.problem)?.problem;
    if (problem) throw new UsageError(problem);
    const now = Date.now();
    const progress = await progressOf(config, resources, now);
    const consumers = await consumersOf(config, sourcesIn(surveyed), progress, now);
    print(options.json, { consumers }, () => [
      ...consumers.flatMap(({ consumer, ready, blockedBy }) => [
        `${ready ? styled('green', '✓ ready  ') : styled('red', '✗ blocked')}  ${printable(consumer)}`,
        ...blockedBy.map(({ table, comparison = table, why }) => printable(`    ${comparison}: ${why}`)),
      ]),
      `${consumers.filter(({ ready }) => ready).length} of ${plural(consumers.length, 'consumer')} ready`,
    ]);
    return consumers.every(({ ready }) => ready) ? 0 : 1;
  });
}
