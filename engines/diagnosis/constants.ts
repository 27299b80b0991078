import type { Column } from '../../catalog/table.ts';
import { familyOf, isUntyped } from '../../catalog/types.ts';
import type { Examiner, Row, Select, Snapshot } from '../engine.ts';
import { Interrupted, ServerDown, Unverifiable } from '../errors.ts';
import type { JdbcDialect } from '../jdbc/dialect.ts';
import { hashesRight, sortsRight, sumsRight, variesRight } from '../jdbc/proof/abilities.ts';
import { spellingsOf } from '../jdbc/proof/constants.ts';
import { type Edge, edgesOf } from '../jdbc/proof/edges.ts';
import type { Known, Prober } from '../jdbc/proof/probe.ts';
import { parseLine } from '../lines.ts';
import { RowReader } from '../row-reader.ts';
import { allRows, oneIf } from '../sql/select.ts';
import { type Answer, no, type ProofFacts, shownType, type TypeFacts, yes } from './facts.ts';

/** Whether a computation gave the known answer. Undefined if it could not be tried. */
type Trial = boolean | undefined;

interface TypeProof extends TypeFacts {
  hashes?: Trial;
  sums?: Trial;
}

type Outcome = { known?: Known; altered?: string };

const SHOWN_CHARACTERS = 48;

/** Puts an engine to the proof through its snapshots alone. Each type is tried once. */
export class ConstantsProof {
  private readonly types = new Map<string, TypeProof>();
  private abilities?: { varies: Trial; sorts: Trial };

  constructor(private readonly examiner: Pick<Examiner, 'constant'>) {}

  async of(snapshot: Snapshot): Promise<ProofFacts> {
    const { dialect } = snapshot;
    const prober = new SnapshotProber(snapshot, this.examiner);
    this.abilities ??= { varies: await prober.trial(variesRight), sorts: await prober.trial(sortsRight) };
    const proofs: TypeProof[] = [];
    for (const column of snapshot.columns) proofs.push(await this.ofType(prober, column));
    const trials = (ability: 'hashes' | 'sums'): [string, Trial][] =>
      proofs.map((proof) => [proof.type, proof[ability]]);
    return {
      types: proofs.map(({ type, verdict, detail }) => ({ type, verdict, detail })),
      hashes: dialect.hash ? answerOf(trials('hashes')) : no('the server has no SHA-256'),
      sums: dialect.variance
        ? answerOf([['a variance', this.abilities.varies], ...trials('sums')])
        : no('the server has no variance'),
      textOrder: dialect.byCodePoint
        ? answerOf([['text', this.abilities.sorts]])
        : no("the database's encoding does not sort by code point"),
    };
  }

  private async ofType(prober: SnapshotProber, column: Column): Promise<TypeProof> {
    const id = JSON.stringify([column.nativeType, column.type]);
    const earlier = this.types.get(id);
    if (earlier) return earlier;
    const { known, ...facts } = await prober.deliver(column);
    const proof: TypeProof = facts;
    if (known.length > 0) {
      proof.hashes = await prober.trial((own) => hashesRight(own, column, known));
      if (familyOf(column.type) === 'number') proof.sums = await prober.trial((own) => sumsRight(own, column, known));
    }
    this.types.set(id, proof);
    return proof;
  }
}

function answerOf(trials: [subject: string, Trial][]): Answer {
  const [failed] = trials.find(([, isRight]) => isRight === false) ?? [];
  if (failed !== undefined) return { answer: 'wrong', detail: `it gave a wrong answer for ${failed}` };
  if (trials.some(([, isRight]) => isRight)) return yes();
  return { answer: 'unknown', detail: 'it is pushed down, but could not be tried on constants' };
}

/** Selects constants as the rows of a table are selected. */
class SnapshotProber {
  constructor(
    private readonly snapshot: Snapshot,
    private readonly examiner: Pick<Examiner, 'constant'>,
  ) {}

  async deliver(column: Column): Promise<TypeFacts & { known: Known[] }> {
    // The column of a partition is text, under the name of the type that its values fit.
    const type = isUntyped(column.type) ? 'text' : shownType(column.nativeType);
    const edges = edgesOf(column);
    if (edges.length === 0) return { type, verdict: 'unprobed', detail: 'no edge values are known for it', known: [] };
    const outcomes: Outcome[] = [];
    for (const edge of edges) outcomes.push(await this.tryEdge(column, edge));
    const known = outcomes.flatMap((outcome) => outcome.known ?? []);
    const altered = outcomes.find((outcome) => outcome.altered)?.altered;
    if (altered) return { type, verdict: 'altered', detail: altered, known };
    const untried = edges.find((_, at) => !outcomes[at]?.known)?.at(-1);
    if (untried === undefined) return { type, verdict: 'exact', known };
    const detail =
      known.length > 0 ? `no constant of it holds ${shown(untried)}` : 'no constant of it holds an edge value';
    return { type, verdict: 'unprobed', detail, known };
  }

  /** A statement that is refused has given no wrong answer. */
  async trial(isRight: (prober: Prober) => Promise<boolean>): Promise<Trial> {
    let isRefused = false;
    const select: Prober['select'] = async (statement, [reader]) => {
      const rows = await this.select(statement);
      isRefused ||= rows === undefined;
      return reader === 'double' ? rows?.map((row) => row.map((cell) => String(Number(cell)))) : rows;
    };
    const verdict = await isRight({ dialect: this.snapshot.dialect, select } as Prober);
    return isRefused ? undefined : verdict;
  }

  private async tryEdge(column: Column, edge: Edge): Promise<Outcome> {
    for (const text of edge) {
      let altered: string | undefined;
      for (const [way, sql] of this.spellings(text, column).entries()) {
        // A stream that fails may end the snapshot, so the constant is tried by itself first.
        if (!(await this.isTaken(sql, column))) continue;
        const arrived = await this.stream(sql, column);
        const isSame = column.type.kind === 'float' ? Number(arrived) === Number(text) : arrived === text;
        if (arrived !== null && isSame) return { known: { sql, text: arrived } };
        // The server itself may have made that of the constant, as when it rounds it.
        const isHeldSo = arrived !== null && (await this.holds(`${sql} = ${this.spellings(arrived, column)[way]}`));
        if (!isHeldSo) altered ??= `${shown(text)} arrived as ${shown(arrived)}`;
      }
      if (altered) return { altered };
    }
    return {};
  }

  /** Only those of the column's own type, since one of another would prove nothing about it. */
  private spellings(text: string, column: Column): string[] {
    const own = this.examiner.constant?.(text, column);
    if (own !== undefined) return [own];
    const all = spellingsOf(text, column, this.snapshot.dialect as JdbcDialect);
    return all.filter((sql) => sql.endsWith(` AS ${column.nativeType})`));
  }

  private async stream(sql: string, column: Column): Promise<string | null> {
    const { snapshot } = this;
    const cells: Row = [];
    const stream = snapshot.stream([{ value: { sql, column }, peer: column.type }], allRows(snapshot.dialect.oneRow));
    await new RowReader(stream).eachLine((line) => cells.push(...parseLine(line, 1)));
    return cells[0] ?? null;
  }

  /** Its text is asked for, since a server may decide IS NULL without making the value. */
  private async isTaken(sql: string, column: Column): Promise<boolean> {
    const { dialect } = this.snapshot;
    const text = dialect.text({ value: { sql, column }, peer: column.type });
    const rows = await this.select({ ...allRows(dialect.oneRow), columns: [text] });
    return typeof rows?.[0]?.[0] === 'string';
  }

  private async holds(condition: string): Promise<boolean> {
    const rows = await this.select({ ...allRows(this.snapshot.dialect.oneRow), columns: [oneIf(condition)] });
    return rows?.[0]?.[0] === '1';
  }

  /** Undefined if the server refuses. */
  private async select(select: Select): Promise<Row[] | undefined> {
    const { snapshot } = this;
    try {
      return await (snapshot.tryQuery ? snapshot.tryQuery(select) : snapshot.query(select));
    } catch (error) {
      if (!(error instanceof Unverifiable) || error instanceof Interrupted || error instanceof ServerDown) throw error;
      return undefined;
    }
  }
}

function shown(text: string | null): string {
  if (text === null) return 'NULL';
  return text.length > SHOWN_CHARACTERS ? `a value of ${text.length} characters` : JSON.stringify(text);
}
