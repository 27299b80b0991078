import { groupBy } from '../catalog/names.ts';
import type { Column, Harvest } from '../catalog/table.ts';
import { dated } from '../checks/comparison.ts';
import type { Config, ConfiguredConnection } from '../config/load.ts';
import { ConstantsProof } from '../engines/diagnosis/constants.ts';
import {
  type Answer,
  type Client,
  type ProofFacts,
  type ReadingFacts,
  type ServerFacts,
  shownType,
  type TypeFacts,
  yes,
} from '../engines/diagnosis/facts.ts';
import type { Engine, Examiner, PinRequest, Snapshot } from '../engines/engine.ts';
import { explain, withoutSecrets } from '../engines/errors.ts';
import type { Connections } from './connections.ts';
import { harvestAll } from './harvest.ts';
import { duringHours } from './hours.ts';
import { withRetries } from './retry.ts';
import { type UsedTable, usedTables } from './used-tables.ts';

export const ABILITIES = ['snapshot', 'hashes', 'sums', 'textOrder', 'changeMarks', 'sharing'] as const;
export type Ability = (typeof ABILITIES)[number];

/** With the tables of which it is true. */
export type OfTables<Fact> = Fact & { tables: string[] };

export interface Diagnosis extends Client, Partial<ServerFacts> {
  name: string;
  location: string;
  /** Nothing failed, no type is altered, and nothing that is pushed down gave a wrong answer. */
  healthy: boolean;
  /** Why the connection could not be examined. */
  problem?: string;
  partlyVisible?: Harvest['partlyVisible'];
  /** Those that were examined. */
  tables: string[];
  failures: OfTables<{ problem: string }>[];
  types: OfTables<TypeFacts>[];
  abilities: Record<Ability, OfTables<Answer>[]>;
}

export interface DoctorOptions {
  signal: AbortSignal;
  onProgress?(done: number, total: number, table: string): void;
}

type TableFacts = ReadingFacts & ProofFacts;

/** Examines the named connections side by side. One that fails does not stop the others. */
export async function diagnose(
  config: Config,
  names: string[],
  connections: Connections,
  { signal, onProgress }: DoctorOptions,
): Promise<Diagnosis[]> {
  const examinations = names.map((name) => new Examination(name, config, connections, signal));
  await Promise.all(examinations.map((examination) => examination.meet()));
  const answering = examinations.filter(({ problem }) => problem === undefined).map(({ name }) => name);
  const harvested = await harvestAll(config, answering, connections, signal);
  const used = usedTables(config, harvested);
  let done = 0;
  return Promise.all(
    examinations.map(async (examination) => {
      const { harvest, problem } = harvested.get(examination.name) ?? {};
      examination.problem ??= problem?.slice(`${examination.name}: `.length);
      for (const table of used.filter(({ connection }) => connection === examination.name)) {
        onProgress?.(done++, used.length, table.id);
        await examination.examine(table);
      }
      return examination.diagnosis(harvest);
    }),
  );
}

/** Of one connection. */
class Examination {
  problem?: string;
  private readonly settings: ConfiguredConnection;
  private known: Client & Partial<ServerFacts> = {};
  private means?: { engine: Engine; examiner: Examiner; prove(snapshot: Snapshot): Promise<ProofFacts> };
  private readonly examined: [table: string, TableFacts][] = [];
  private readonly failures: [table: string, { problem: string }][] = [];

  constructor(
    readonly name: string,
    private readonly config: Config,
    private readonly connections: Connections,
    private readonly signal: AbortSignal,
  ) {
    this.settings = config.connections.get(name) as ConfiguredConnection;
  }

  async meet(): Promise<void> {
    this.problem = await this.problemOf(async (signal) => {
      const { engine } = await this.connections.open(this.settings);
      const examiner = engine.examiner?.();
      if (!examiner) return;
      this.known = await examiner.client();
      const server = await examiner.server(signal);
      const grants = server.grants.map((grant) => withoutSecrets(grant, this.config.secrets));
      this.known = { ...this.known, ...server, grants };
      const constants = new ConstantsProof(examiner);
      this.means = { engine, examiner, prove: (snapshot) => examiner.proof?.(snapshot) ?? constants.of(snapshot) };
    });
  }

  async examine(table: UsedTable): Promise<void> {
    const problem = table.subject === undefined ? table.problem : await this.pinAndAsk(table);
    if (problem !== undefined) this.failures.push([table.id, { problem }]);
  }

  diagnosis(harvest: Harvest | undefined): Diagnosis {
    const { name, problem, examined } = this;
    const types = byFact(examined.flatMap(([table, facts]) => facts.types.map((type) => [table, type] as const)));
    const answers = ABILITIES.map((ability) => byFact(examined.map(([table, facts]) => [table, facts[ability]])));
    const isFaulty =
      types.some(({ verdict }) => verdict === 'altered') || answers.flat().some(({ answer }) => answer === 'wrong');
    return {
      name,
      location: this.settings.location,
      healthy: problem === undefined && this.failures.length === 0 && !isFaulty,
      problem,
      ...this.known,
      partlyVisible: harvest?.partlyVisible,
      tables: examined.map(([table]) => table),
      failures: byFact(this.failures),
      types: types.toSorted((a, b) => a.type.localeCompare(b.type, 'en')),
      abilities: Object.fromEntries(ABILITIES.map((ability, at) => [ability, answers[at]])) as Diagnosis['abilities'],
    };
  }

  /** Returns the problem, if there is one. */
  private async pinAndAsk(table: UsedTable & { subject: PinRequest['subject'] }): Promise<string | undefined> {
    if (!this.means) return undefined;
    const { engine, examiner, prove } = this.means;
    const { id, subject, reading } = table;
    // The harvest of a text file can only guess how it is to be read.
    if (typeof subject !== 'string' && subject.problem && !engine.describe) return subject.problem;
    const today = new Date().toISOString().slice(0, 10);
    return this.problemOf((signal) =>
      this.connections.scratch.withFolder(async (folder) => {
        const request: PinRequest = {
          subject: typeof subject === 'string' ? dated(subject, today) : subject,
          ...reading,
          folder,
          signal,
          borrowSlot: async () => undefined,
        };
        const snapshot = await examiner.pin(request);
        try {
          const proof = await prove(snapshot);
          const types = proof.types.map((type, at) => withKnownFaults(type, snapshot.columns[at] as Column));
          this.examined.push([
            id,
            {
              ...proof,
              types,
              sums: withUnsummed(proof.sums, snapshot),
              ...(await examiner.reading(snapshot, request)),
            },
          ]);
        } finally {
          await snapshot.release();
        }
      }),
    );
  }

  /** Keeps to the connection's hours. Only a cancellation is thrown. */
  private async problemOf(work: (signal: AbortSignal) => Promise<void>): Promise<string | undefined> {
    try {
      await duringHours(this.config, [this.name], this.signal, (open) => withRetries(open, () => work(open)));
      return undefined;
    } catch (error) {
      this.signal.throwIfAborted();
      return withoutSecrets(explain(error), this.config.secrets);
    }
  }
}

/** An engine may know of a fault that no constant shows. */
function withKnownFaults(facts: TypeFacts, { unreadable, rounded }: Column): TypeFacts {
  if (facts.verdict === 'altered') return facts;
  if (unreadable) return { ...facts, verdict: 'altered', detail: unreadable };
  return rounded ? { ...facts, verdict: 'rounded', detail: rounded } : facts;
}

function withUnsummed(sums: Answer, { dialect, columns }: Snapshot): Answer {
  const unsummed = columns.filter(
    (column) => ['integer', 'decimal'].includes(column.type.kind) && !dialect.exactSum({ sql: 'value', column }),
  );
  if (sums.answer !== 'yes' || unsummed.length === 0) return sums;
  const types = new Set(unsummed.map(({ nativeType }) => shownType(nativeType)));
  return yes(`except for ${[...types].join(', ')}, whose sums might be rounded`);
}

function byFact<Fact extends object>(facts: (readonly [table: string, Fact])[]): OfTables<Fact>[] {
  return [...groupBy(facts, ([, fact]) => JSON.stringify(fact)).values()].map((same) => ({
    ...(same[0]?.[1] as Fact),
    tables: [...new Set(same.map(([table]) => table))],
  }));
}
