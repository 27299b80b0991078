import type { Column } from '../../../catalog/table.ts';
import type { LogicalType } from '../../../catalog/types.ts';
import type { Row } from '../../engine.ts';
import { allRows, oneIf, type Select } from '../../sql/select.ts';
import type { JdbcDialect } from '../dialect.ts';
import type { Profile } from '../profile.ts';
import type { Reader } from '../readers.ts';
import { type JdbcSession, unlessRefused } from '../session.ts';
import { spellingsOf } from './constants.ts';
import { type Edge, edgesOf } from './edges.ts';

/** A value that the server holds and the driver has delivered. */
export interface Known {
  sql: string;
  text: string;
}

export interface Delivery {
  verdict: 'exact' | 'altered' | 'unprobed';
  /** What was altered, or could not be tried. It quotes only the proof's own constants. */
  detail?: string;
  known: Known[];
}

type Outcome = { known: Known } | { altered: string } | undefined;

const SHOWN_CHARACTERS = 48;

/** Selects constants, through the same dialect, driver and readers as the rows of a table. */
export class Prober {
  constructor(
    private readonly session: JdbcSession,
    readonly dialect: JdbcDialect,
    private readonly profile: Profile,
  ) {}

  /** Undefined if the server refuses. */
  select(select: Select, readers: Reader[]): Promise<Row[] | undefined> {
    const sql = this.dialect.render(select);
    return unlessRefused(this.session.read({ sql, isHarmless: true, readers: () => readers }));
  }

  async selectOne(columns: string[], readers: Reader[]): Promise<Row | undefined> {
    return (await this.select({ ...allRows(this.dialect.oneRow), columns }, readers))?.[0];
  }

  async deliver(column: Column): Promise<Delivery> {
    const edges = this.profile.edges?.(column)?.map((text) => [text]) ?? edgesOf(column);
    if (edges.length === 0) return { verdict: 'unprobed', detail: 'no edge values are known for it', known: [] };
    const known = await this.allAtOnce(column, edges);
    if (known) return { verdict: 'exact', known };

    const outcomes: Outcome[] = [];
    for (const edge of edges) outcomes.push(await this.tryEdge(column, edge));
    const altered = outcomes.find((outcome) => outcome && 'altered' in outcome);
    if (altered && 'altered' in altered) return { verdict: 'altered', detail: altered.altered, known: [] };
    const untried = edges.find((_, at) => outcomes[at] === undefined)?.at(-1);
    return {
      verdict: untried === undefined ? 'exact' : 'unprobed',
      detail: untried === undefined ? undefined : `the server takes no constant ${shown(untried)} of it`,
      known: outcomes.flatMap((outcome) => (outcome && 'known' in outcome ? outcome.known : [])),
    };
  }

  /** One statement is enough where all is well, which counts on a cluster. */
  private async allAtOnce(column: Column, edges: Edge[]): Promise<Known[] | undefined> {
    const wanted = edges.map(([text = '']) => ({ text, sql: this.spellings(text, column)[0] ?? 'NULL' }));
    const arrived = await this.fetch(column, ...wanted.map(({ sql }) => sql));
    const isExact = wanted.every(({ text }, at) => isSame(column.type, text, arrived?.[at] ?? null));
    return isExact ? wanted.map(({ sql }, at) => ({ sql, text: arrived?.[at] as string })) : undefined;
  }

  private async tryEdge(column: Column, edge: Edge): Promise<Outcome> {
    for (const text of edge) {
      for (const [way, sql] of this.spellings(text, column).entries()) {
        const row = await this.fetch(column, sql);
        // The server may know the constant, and the driver fail on it.
        if (!row && (await this.holds(`${sql} IS NOT NULL`))) return { altered: `${shown(text)} could not be read` };
        if (!row) continue;
        const [arrived = null] = row;
        if (isSame(column.type, text, arrived)) return { known: { sql, text: arrived as string } };
        if (!(await this.isHeldAs(arrived, sql, way, column)))
          return { altered: `${shown(text)} arrived as ${shown(arrived)}` };
        // Oracle has no empty text, and its drivers rightly give NULL.
        if (text === '' && arrived === null)
          return { known: { sql: this.spellings('a', column)[way] ?? sql, text: 'a' } };
      }
    }
    return undefined;
  }

  /** Whether the server itself made that of the constant, as when it rounds it, or has no such letter. */
  private async isHeldAs(arrived: string | null, sql: string, way: number, column: Column): Promise<boolean> {
    if (arrived === null) return this.holds(`${sql} IS NULL`);
    const again = this.spellings(arrived, column)[way];
    if (column.type.kind !== 'text') return this.holds(`${sql} = ${again}`);
    // The brackets keep trailing spaces from being ignored.
    const enclosed = (text?: string): string => `{fn CONCAT(${text}, ']')}`;
    return this.holds(`${enclosed(sql)} = ${enclosed(again)}`);
  }

  private async holds(condition: string): Promise<boolean> {
    return (await this.selectOne([oneIf(condition)], ['number']))?.[0] === '1';
  }

  private fetch(column: Column, ...constants: string[]): Promise<Row | undefined> {
    const sent = constants.map((sql) => this.dialect.sent({ value: { sql, column }, peer: column.type }));
    return this.selectOne(
      sent.map(({ sql }) => sql),
      sent.map(({ reader }) => reader),
    );
  }

  private spellings(text: string, column: Column): string[] {
    const own = this.profile.constant?.(text, column, this.dialect);
    return [...(own === undefined ? [] : [own]), ...spellingsOf(text, column, this.dialect)];
  }
}

function isSame(type: LogicalType, text: string, arrived: string | null): boolean {
  if (arrived === null) return false;
  return type.kind === 'float' ? Number(text) === Number(arrived) : text === arrived;
}

function shown(text: string | null): string {
  if (text === null) return 'NULL';
  return text.length > SHOWN_CHARACTERS ? `a value of ${text.length} characters` : JSON.stringify(text);
}
