import type { Column } from '../../catalog/table.ts';
import { familyOf, isUntyped } from '../../catalog/types.ts';
import type { Examiner, Row, Snapshot } from '../engine.ts';
import { Interrupted, ServerDown, Unverifiable, unlessFailed } from '../errors.ts';
import { parseLine } from '../lines.ts';
import { hashesRight, sortsRight, sumsRight, variesRight } from '../proof/abilities.ts';
import { type Channel, holds } from '../proof/channel.ts';
import { spellingsOf } from '../proof/constants.ts';
import { tryDelivery } from '../proof/delivery.ts';
import { RowReader } from '../row-reader.ts';
import { allRows } from '../sql/select.ts';
import { type Answer, no, type ProofFacts, shownType, type TypeFacts, yes } from './facts.ts';

/** Whether a computation gave the known answer. Undefined if it could not be tried. */
type Trial = boolean | undefined;

interface TypeProof extends TypeFacts {
  hashes?: Trial;
  sums?: Trial;
}

/** Puts an engine to the proof through its snapshots alone. Each type is tried once. */
export class ConstantsProof {
  private readonly types = new Map<string, TypeProof>();
  private abilities?: { varies: Trial; sorts: Trial };

  constructor(private readonly examiner: Pick<Examiner, 'constant'>) {}

  async of(snapshot: Snapshot): Promise<ProofFacts> {
    const { dialect } = snapshot;
    const channel = channelOf(snapshot, this.examiner);
    this.abilities ??= { varies: await trial(channel, variesRight), sorts: await trial(channel, sortsRight) };
    const proofs: TypeProof[] = [];
    for (const column of snapshot.columns) proofs.push(await this.ofType(channel, column));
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

  private async ofType(channel: Channel, column: Column): Promise<TypeProof> {
    const id = JSON.stringify([column.nativeType, column.type]);
    const earlier = this.types.get(id);
    if (earlier) return earlier;
    const { known, ...facts } = await tryDelivery(channel, column);
    // The column of a partition is text, under the name of the type that its values fit.
    const proof: TypeProof = { ...facts, type: isUntyped(column.type) ? 'text' : shownType(column.nativeType) };
    if (known.length > 0) {
      proof.hashes = await trial(channel, (own) => hashesRight(own, column, known));
      if (familyOf(column.type) === 'number') proof.sums = await trial(channel, (own) => sumsRight(own, column, known));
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

/** A statement that is refused has given no wrong answer. */
async function trial(channel: Channel, isRight: (channel: Channel) => Promise<boolean>): Promise<Trial> {
  let isRefused = false;
  const select: Channel['select'] = async (statement) => {
    const rows = await channel.select(statement);
    isRefused ||= rows === undefined;
    return rows;
  };
  const verdict = await isRight({ ...channel, select });
  return isRefused ? undefined : verdict;
}

/** Selects constants as the rows of a table are selected. */
function channelOf(snapshot: Snapshot, examiner: Pick<Examiner, 'constant'>): Channel {
  const { dialect } = snapshot;
  const channel: Channel = {
    dialect,
    select: (select) => unlessRefused(snapshot.tryQuery ? snapshot.tryQuery(select) : snapshot.query(select)),
    async fetch(column, constants) {
      // A stream that fails may end the snapshot, so the constants are tried by themselves first.
      if (!(await holds(channel, constants.map((sql) => `${sql} IS NOT NULL`).join(' AND ')))) return undefined;
      const values = constants.map((sql) => ({ value: { sql, column }, peer: column.type }));
      const rows: Row[] = [];
      const stream = snapshot.stream(values, allRows(dialect.oneRow));
      await unlessRefused(new RowReader(stream).eachLine((line) => rows.push(parseLine(line, values.length))));
      return rows[0];
    },
    // Only those of the column's own type, since one of another would prove nothing about it.
    spellings(text, column) {
      const own = examiner.constant?.(text, column);
      if (own !== undefined) return [own];
      return spellingsOf(text, column, dialect).filter((sql) => sql.endsWith(` AS ${column.nativeType})`));
    },
  };
  return channel;
}

function unlessRefused<T>(work: Promise<T>): Promise<T | undefined> {
  return unlessFailed(
    work,
    (error) => error instanceof Unverifiable && !(error instanceof Interrupted || error instanceof ServerDown),
  );
}
