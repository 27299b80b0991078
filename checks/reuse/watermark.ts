import { onBothSides, SIDES, type SideName, type Sides } from '../../catalog/rules.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { Dialect } from '../../engines/engine.ts';
import { Unverifiable } from '../../engines/errors.ts';
import { parseLine } from '../../engines/lines.ts';
import { dataConstant } from '../../engines/sql/data.ts';
import { anyOf } from '../../engines/sql/select.ts';
import { columnsNamed } from '../columns.ts';
import { type ComparedColumn, type Comparison, onBothAtOnce, within } from '../comparison.ts';
import type { KeyState } from '../keyed.ts';
import type { DifferingKeys } from '../live/differing.ts';
import { isPlainInteger, rangeBuckets } from '../rows/buckets.ts';
import { showInstant, wholeSeconds } from '../values/instants.ts';
import { compareNumbers, Exact, isFiniteForm } from '../values/numbers.ts';
import type { Value } from '../values/rule.ts';
import { allowance } from '../values/tolerance.ts';

export interface Recent {
  where: Sides<string>;
  /** Each recent row is there with its partner, even one that is not recent itself. */
  hasPartners: boolean;
  highest: string;
}

const MOST_KEYS = 50_000;

/** A column that the user trusts to rise whenever a row is written. */
export class Watermark {
  private readonly column: ComparedColumn;

  constructor(private readonly comparison: Comparison) {
    const { watermark: name = '', lookback } = comparison.rules;
    this.column = columnsNamed('watermark', [name], comparison.columns)[0] as ComparedColumn;
    const { domain, native } = this.column.rule;
    const isTyped = (side: SideName): boolean => native[side] && !this.column.sides[side].value.column.asText;
    if ((domain !== 'instant' && domain !== 'number') || !SIDES.every(isTyped)) {
      throw new Unverifiable(
        say`The \`watermark\` ${words(name)} must be a typed date, timestamp or number on both sides, with no option that rewrites it.`,
      );
    }
    if (lookback && (lookback.kind === 'duration') !== (domain === 'instant')) {
      throw new Unverifiable(
        say`The \`lookback\` of ${words(name)} must be ${domain === 'instant' ? 'a duration' : 'a number'}.`,
      );
    }
  }

  /** The mart alone sets the watermark. Undefined while it has no value to go by. */
  async highest(comparison = this.comparison): Promise<string | undefined> {
    const { snapshot, rows } = comparison.sides.source;
    const [[text = null] = []] = await snapshot.query({ ...rows, columns: [`max(${this.sql('source')})`] });
    return this.usable(text);
  }

  /** Chooses the rows at or above the last watermark, and those without one. */
  async recent(last: string): Promise<Recent> {
    const { comparison } = this;
    const { lookback } = comparison.rules;
    const cutOff = new Exact(last).minus(lookback ? allowance(lookback, 0) : 0).toFixed();
    const isRecent = onBothSides((name) => {
      const bound = dataConstant(this.constant(cutOff, name, comparison.sides[name].snapshot.dialect));
      return `(${this.sql(name)} >= ${bound} OR ${this.sql(name)} IS NULL)`;
    });
    const { sides } = within(comparison, isRecent);
    const key = comparison.key.find(isPlainInteger);
    const found =
      key &&
      (await onBothAtOnce((name) =>
        sides[name].snapshot.query({
          ...sides[name].rows,
          columns: [key.sides[name].value.sql, this.sql(name)],
          limit: MOST_KEYS + 1,
        }),
      ));
    if (!key || !found || SIDES.some((name) => found[name].length > MOST_KEYS)) {
      return { where: isRecent, hasPartners: false, highest: (await this.highest({ ...comparison, sides })) ?? last };
    }
    const keys = [
      ...new Set(
        [...found.source, ...found.target].map(([value = null]) => (value === null ? null : BigInt(value).toString())),
      ),
    ];
    const seen = [...new Set(found.source.map(([, text = null]) => text))].flatMap((text) => this.usable(text) ?? []);
    return {
      where: onBothSides((name) => rangeBuckets(key, 1n).holding(keys, name, comparison.sides[name])),
      hasPartners: true,
      highest: seen.reduce((a, b) => (compareNumbers(a, b) > 0 ? a : b), last),
    };
  }

  /** Where the recent keys are too many to list, those that differ may still be few. Undefined if they are not. */
  withPartners(isRecent: Sides<string>, differing: DifferingKeys): Sides<string> | undefined {
    const { key, sides } = this.comparison;
    const column = key.find(isPlainInteger);
    if (!column || differing.isPartial || differing.ids.length === 0) return undefined;
    const values = differing.ids.map((id) => (JSON.parse(id) as Value[])[key.indexOf(column)] ?? null);
    const keys = [...new Set(values)].map((value) => value && new Exact(value).toFixed());
    const partners = rangeBuckets(column, 1n);
    return onBothSides((name) => anyOf([isRecent[name], partners.holding(keys, name, sides[name])]));
  }

  /**
   * Tells the keys that were updated after the cut-off, which is `lagMs` before the mart's highest watermark. A key
   * with a NULL watermark is never one of them. Undefined while the mart has no watermark.
   */
  async setAside(lagMs: number): Promise<((state: KeyState) => boolean) | undefined> {
    const highest = await this.highest();
    if (highest === undefined) return undefined;
    const { columns } = this.comparison;
    const { rule } = this.column;
    const cutOff = new Exact(highest).minus(rule.domain === 'instant' ? lagMs / 1000 : 0);
    return (state) => {
      const marks = SIDES.flatMap((name) =>
        state[name].map((line) =>
          rule.read[name](parseLine(line, columns.length)[columns.indexOf(this.column)] ?? null),
        ),
      );
      return !marks.includes(null) && marks.some((mark) => isFiniteForm(mark) && cutOff.lt(mark));
    };
  }

  private sql(name: SideName): string {
    return this.column.sides[name].value.sql;
  }

  /** A time is rounded down to the second, or to the day where both sides hold dates. */
  private constant(value: string, side: SideName, dialect: Dialect): string {
    if (this.column.rule.domain !== 'instant') return dialect.number(value);
    const instant = showInstant(String(wholeSeconds(value)));
    const { type } = this.column.sides[side].value.column;
    if (type.kind === 'timestamp' && type.zoned) return dialect.zonedTimestamp(instant);
    const holdsDates = SIDES.every((name) => this.column.sides[name].value.column.type.kind === 'date');
    return holdsDates ? dialect.date(instant.replace(/ .*/, '')) : dialect.timestamp(instant);
  }

  /** A date in the future would hide every row until then, so it counts as now. */
  private usable(text: string | null): string | undefined {
    const value = this.column.rule.read.source(text);
    if (!isFiniteForm(value)) return undefined;
    // A zoneless clock may be this far behind UTC.
    const earliestNow = Math.floor(Date.now() / 1000) - 12 * 3600;
    return this.column.rule.domain === 'instant' && Number(value) > earliestNow + 26 * 3600
      ? String(earliestNow)
      : value;
  }
}
