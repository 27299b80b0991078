import type { Step } from '../../catalog/extract.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { LogicalType } from '../../catalog/types.ts';
import { plural } from '../../cutover/wording.ts';
import { duckdbDialect, literal } from '../../engines/duckdb/dialect.ts';
import { Unverifiable } from '../../engines/errors.ts';
import type { Sheet, SheetColumn } from '../sheet.ts';
import { columnNamed, type Workbench } from '../workbench.ts';
import { fitRegression } from './regression.ts';
import { cellNamed } from './sampling.ts';

/** What a step measured or did, so that it can be applied to other data or undone. */
export type StepReport = { step: Step['kind']; column: string } & Record<string, unknown>;

interface Outcome {
  /** The first takes the column's place, unless it has a suffix. */
  results: { sql: string; type: LogicalType; suffix?: string }[];
  figures: Record<string, unknown>;
}

type StepOf<Kind> = Extract<Step, { kind: Kind }>;

const FLOAT: LogicalType = { kind: 'float', bits: 64 };
/** The values decide the type. */
const UNTYPED: LogicalType = { kind: 'text', untyped: true };

const constant = (value: number): string => `'${value}'::DOUBLE`;
const floatText = (sql: string): string =>
  duckdbDialect.text({
    value: { sql: `(${sql})`, column: { name: '', nativeType: 'DOUBLE', type: FLOAT } },
    peer: FLOAT,
  });
const textOrNull = (text: string | null | undefined): string =>
  typeof text === 'string' ? literal(text) : 'NULL::VARCHAR';

/** Changes a sampled sheet step by step. Every figure is measured on the training rows, so the test rows leak nothing. */
export class Preparation {
  private readonly training: string;

  constructor(
    private readonly bench: Workbench,
    private readonly sheet: Sheet,
  ) {
    this.training = `(FROM ${sheet.table} WHERE is_training)`;
  }

  async apply(step: Step): Promise<StepReport> {
    const { sheet } = this;
    const column = this.column(step.column);
    const { results, figures } = await this.outcomeOf(step);
    const items = sheet.columns.map((_, at) => `c${at}`);
    for (const { sql, type, suffix = '' } of results) {
      const name = `${step.as ?? column.name}${suffix}`;
      const isNew = name !== column.name;
      if (isNew && sheet.columns.some((other) => other.name.toLowerCase() === name.toLowerCase()))
        throw new Unverifiable(
          say`The extract has a column \`${words(name)}\` already. Choose another name with \`as\`.`,
        );
      const at = isNew ? sheet.columns.length : sheet.columns.indexOf(column);
      sheet.columns[at] = { ...column, name, type };
      items[at] = `${sql} AS c${at}`;
    }
    await this.bench.create(sheet.table, `SELECT ${items}, is_training FROM ${sheet.table} t ORDER BY rowid`);
    return { step: step.kind, column: column.name, ...figures };
  }

  private outcomeOf(step: Step): Promise<Outcome> {
    if (step.kind === 'scale') return this.scale(step);
    if (step.kind === 'fill') return this.fill(step);
    return step.kind === 'replace' ? this.replace(step) : this.relative(step);
  }

  private column(name: string): SheetColumn {
    return columnNamed(this.sheet.columns, name, 'the extract');
  }

  /** SQL for a column's numbers. */
  private async number(name: string): Promise<string> {
    if (this.column(name).personal) {
      throw new Unverifiable(
        say`\`${words(name)}\` is personal, and a number worked out from it would give it away. If it is not, say so with \`lakeproof pii dismiss\`.`,
      );
    }
    const cell = `t.${cellNamed(this.sheet, name)}`;
    const sql = `TRY_CAST(CASE ${cell} WHEN 'true' THEN '1' WHEN 'false' THEN '0' ELSE ${cell} END AS DOUBLE)`;
    const others = await this.bench.count(
      `${this.sheet.table} t WHERE ${cell} IS NOT NULL AND isfinite(${sql}) IS NOT TRUE`,
    );
    if (others > 0)
      throw new Unverifiable(
        say`\`${words(name)}\` is not a finite number in ${plural(others, 'row')}. \`replace\` can change those first.`,
      );
    return sql;
  }

  private async scale({ column, method, by = 0 }: StepOf<'scale'>): Promise<Outcome> {
    const value = await this.number(column);
    const outcome = (sql: string, figures: Outcome['figures']): Outcome => ({
      results: [{ sql: floatText(sql), type: FLOAT }],
      figures: { method, ...figures },
    });
    if (method === 'ratio' || method === 'offset')
      return outcome(`${value} ${method === 'ratio' ? '*' : '+'} ${constant(by)}`, { by });
    const [[mean = 0, deviation = 0, min = 0, max = 0] = []] = await this.bench.numbers(
      `SELECT favg(${value}), stddev_pop(${value}), min(${value}), max(${value}) FROM ${this.training} t`,
    );
    if (Number.isNaN(mean)) throw new Unverifiable(say`\`${words(column)}\` has no values to scale by.`);
    const centre = method === 'z_score' ? mean : min;
    const spread = method === 'z_score' ? deviation : max - min;
    return outcome(
      min === max ? `${value} - ${constant(min)}` : `(${value} - ${constant(centre)}) / ${constant(spread)}`,
      method === 'z_score' ? { mean, deviation } : { min, max },
    );
  }

  private async replace({ column, values }: StepOf<'replace'>): Promise<Outcome> {
    const cell = cellNamed(this.sheet, column);
    const entries = Object.entries(values);
    const cases = entries.map(([from, to]) => `WHEN ${cell} = ${literal(from)} THEN ${textOrNull(to)}`);
    const replaced = await this.bench.count(
      `${this.sheet.table} WHERE ${cell} IN (${['NULL', ...entries.map(([from]) => literal(from))]})`,
    );
    return {
      results: [{ sql: `CASE WHEN false THEN NULL ${cases.join(' ')} ELSE ${cell} END`, type: UNTYPED }],
      figures: { replaced },
    };
  }

  private async fill({ column, default: fallback, regression }: StepOf<'fill'>): Promise<Outcome> {
    const cell = cellNamed(this.sheet, column);
    const fillers = [textOrNull(fallback)];
    let figures: Outcome['figures'] = {};
    if (regression) {
      const predictors: string[] = [];
      for (const name of regression) predictors.push(await this.number(name));
      const fit = await fitRegression(this.bench, `${this.training} t`, await this.number(column), predictors);
      if (!fit) {
        throw new Unverifiable(
          say`\`${words(column)}\` cannot be regressed on ${words(regression.join(', '))}: too few rows are complete, or one of those is constant or follows from the others.`,
        );
      }
      const terms = predictors.map((sql, at) => `${constant(fit.slopes[at] ?? 0)} * ${sql}`);
      fillers.unshift(floatText([constant(fit.intercept), ...terms].join(' + ')));
      const slopes = Object.fromEntries(regression.map((name, at) => [name, fit.slopes[at]]));
      figures = { intercept: fit.intercept, slopes, fittedRows: fit.rows };
    }
    const sql = `coalesce(${[cell, ...fillers]})`;
    const [[filled, unfilled] = []] = await this.bench.numbers(
      `SELECT count(${sql}), count(*) - count(${sql}) FROM ${this.sheet.table} t WHERE ${cell} IS NULL`,
    );
    const { type } = this.column(column);
    const kept = type.kind === 'text' ? type : UNTYPED;
    return { results: [{ sql, type: regression ? FLOAT : kept }], figures: { ...figures, filled, unfilled } };
  }

  /** The rank is among the rows of the group in the same file, the largest first. */
  private async relative({ column, group_by: groups }: StepOf<'relative'>): Promise<Outcome> {
    const value = await this.number(column);
    const group = groups.map((name) => cellNamed(this.sheet, name));
    const sameGroup = group.map((cell) => ` AND g.${cell} IS NOT DISTINCT FROM t.${cell}`);
    await this.bench.create(
      'group_means',
      `SELECT ${[...group, `favg(${value}) AS mean`]} FROM ${this.training} t GROUP BY ALL`,
    );
    const mean = `(SELECT mean FROM group_means g WHERE true${sameGroup.join('')})`;
    const rank = `rank() OVER (PARTITION BY ${['is_training', ...group]} ORDER BY ${value} DESC NULLS LAST)`;
    const results = [
      { suffix: '_group_mean', sql: floatText(mean), type: FLOAT },
      { suffix: '_difference', sql: floatText(`${value} - ${mean}`), type: FLOAT },
      {
        suffix: '_rank',
        sql: `CASE WHEN ${value} IS NOT NULL THEN ${rank}::VARCHAR END`,
        type: { kind: 'integer', bits: 64, signed: true } as const,
      },
    ];
    return { results, figures: { groups: await this.bench.count('group_means') } };
  }
}
