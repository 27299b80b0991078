import { readFileSync, statSync } from 'node:fs';
import { SIDES } from '../../catalog/rules.ts';
import type { ReloadPlan } from '../../checks/reload/plan.ts';
import { plural } from '../../cutover/wording.ts';
import type { Handover } from '../commands/repair.ts';

const PLACES = { source: 'mart', target: 'lake' } as const;

/** A line break would end the comment, and what followed would be SQL. */
function comment(text: string): string {
  return `-- ${text.replace(/[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]/gu, ' ')}`;
}

/** "2 partitions, with 61 mart rows and 0 lake rows". */
export function planSummary({ by, steps }: ReloadPlan): string {
  const parts = {
    partitions: plural(steps.length, 'partition'),
    ranges: plural(steps.length, 'range'),
    keys: `${plural(steps.length, 'list')} of keys`,
    table: 'the whole table',
  };
  const rows = SIDES.map((side) =>
    plural(
      steps.reduce((sum, step) => sum + step.rows[side], 0),
      `${PLACES[side]} row`,
    ),
  );
  return `${parts[by]}, with ${rows.join(' and ')}`;
}

const BEGINNINGS = [
  /^-- Reload plan for finding (?<finding>\d+) of (?<migration>.+?), in /,
  /^\{\n {2}"migration": "(?<migration>.+?)",\n {2}"finding": (?<finding>\d+),\n.*\n {2}"plan": \{/s,
];

/** What the file is a plan for, in SQL or in JSON. Undefined unless Lakeproof wrote it. */
export function subjectOfPlan(path: string): Pick<Handover, 'migration' | 'finding'> | undefined {
  const text = statSync(path, { throwIfNoEntry: false })?.isFile() ? readFileSync(path, 'utf8') : '';
  const found = BEGINNINGS.map((beginning) => beginning.exec(text)?.groups).find(Boolean);
  return found && { migration: String(found.migration), finding: Number(found.finding) };
}

/** It holds only SELECTs, so running it by mistake changes nothing. */
export function planSql({ migration, finding, table, message, readAt, asOf }: Handover, plan: ReloadPlan): string {
  const { sides, steps, notes } = plan;
  const heading = [
    `Reload plan for finding ${finding} of ${migration}, in ${table}`,
    message,
    `Read at ${new Date(readAt).toISOString()}${asOf ? `, for the business date ${asOf}` : ''}.`,
    `To reload: ${planSummary(plan)}.`,
    'Take one step at a time: remove the rows that its lake query selects, then load those that its mart query selects.',
    `The mart's SQL is for ${sides.source.dialect}, and the lake's for ${sides.target.dialect}.`,
    ...(sides.target.from.startsWith('"')
      ? ['Spark and Hive take a name in double quotes for text. Use backticks there.']
      : []),
    ...notes,
  ];
  const blocks = steps.map(({ partition, where, rows }, at) => [
    comment(`Step ${at + 1} of ${steps.length}${partition === undefined ? '' : `: ${partition}`}`),
    ...SIDES.flatMap((side) => [
      comment(`${PLACES[side]}: ${plural(rows[side], 'row')}`),
      `SELECT * FROM ${sides[side].from} WHERE ${where[side]};`,
    ]),
  ]);
  return `${[heading.map(comment), ...blocks].map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
