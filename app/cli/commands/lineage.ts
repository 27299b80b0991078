import { consumersOf } from '../../../activities/catalog.ts';
import type { Edge, Step } from '../../../catalog/lineage/graph.ts';
import { toOpenLineage } from '../../../catalog/lineage/openlineage.ts';
import { readinessOf } from '../../../cutover/readiness.ts';
import { plural, someOf } from '../../../cutover/wording.ts';
import { UsageError } from '../../errors.ts';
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
    const tree = (title: string, arrow: string, steps: Step[]): string[] => [
      `  ${title}${steps.length > 0 ? '' : ': none'}`,
      ...steps.map((step) =>
        printable(`  ${'  '.repeat(step.depth)}${arrow} ${step.column}  (${step.kind.replace('_', ' ')})`),
      ),
    ];
    print(options.json, { column, upstream, downstream, unparsed: graph.unparsed }, () => [
      styled('bold', printable(column)),
      ...tree('upstream', '←', upstream),
      ...tree('downstream', '→', downstream),
      ...(graph.unparsed.length > 0
        ? [`${plural(graph.unparsed.length, 'piece')} of SQL could not be followed; \`lakeproof catalog\` lists them.`]
        : []),
    ]);
    return problems.length > 0 ? 2 : 0;
  });
}

export function readiness(options: CommonOptions): Promise<number> {
  return withSurvey(options, { sample: 'none' }, async ({ config, resources, surveyed }) => {
    const problem = [...surveyed.views.values()].find((view) => view.problem)?.problem;
    if (problem) throw new UsageError(problem);
    const migration = await resources.store.decisions.latest(config.name);
    const gateStatus =
      migration &&
      (await resources.store.decisions.gateStatus(
        migration.id,
        { policy: config.policy, configDigest: config.digest },
        Date.now(),
      ));
    const consumers = readinessOf(
      consumersOf(config, surveyed),
      gateStatus?.tables ?? new Map(),
      config.policy,
      Date.now(),
    );
    print(options.json, { consumers }, () => [
      ...consumers.flatMap(({ consumer, ready, blockedBy }) => [
        `${ready ? styled('green', '✓ ready  ') : styled('red', '✗ blocked')}  ${printable(consumer)}`,
        ...blockedBy.map(({ table, why }) => printable(`    ${table}: ${why}`)),
      ]),
      `${consumers.filter(({ ready }) => ready).length} of ${plural(consumers.length, 'consumer')} ready`,
    ]);
    return consumers.every(({ ready }) => ready) ? 0 : 1;
  });
}
