import { existsSync, statSync } from 'node:fs';
import type { DuckDBInstance } from '@duckdb/node-api';
import { digestOf } from '../../catalog/digest.ts';
import { say, words } from '../../catalog/sentence.ts';
import type { Harvest } from '../../catalog/table.ts';
import {
  type ChangeMarks,
  type Engine,
  type Examiner,
  type PinRequest,
  type Rows,
  requireState,
  type Snapshot,
  withCatalog,
} from '../engine.ts';
import { Interrupted, messageOf, Unverifiable } from '../errors.ts';
import { identityOf } from '../file-identity.ts';
import type { Identity } from '../identity.ts';
import { unlessLocked } from '../locked-files.ts';
import type { Scratch } from '../scratch.ts';
import { allRows } from '../sql/select.ts';
import { enclose } from '../sql/values.ts';
import { wholeTableMarks } from '../whole-table-marks.ts';
import { COMPUTING_TABLES } from './definitions.ts';
import { duckdbExaminer } from './diagnosis.ts';
import { quote } from './dialect.ts';
import { errorInFull } from './failures.ts';
import { harvestDuckdb } from './harvest.ts';
import { identifyInDuckdb } from './identity.ts';
import { DuckdbSession, openDatabase } from './session.ts';
import { DuckdbSnapshot } from './snapshot.ts';
import { spreadInDuckdb } from './spread.ts';

interface Opened {
  session: DuckdbSession;
  /** Of the file and its log. Undefined if they changed while they were being opened. */
  identity?: string;
  close(): void;
}

class FileSnapshot extends DuckdbSnapshot {
  readonly family = 'duckdb';
  spread: Snapshot['spread'];

  constructor(
    private readonly opened: Opened,
    folder: string,
    readonly identify: () => Promise<Identity>,
    /** Absent for a view or a query, which may read other files. */
    private readonly identity?: string,
  ) {
    super(opened.session, folder);
  }

  async changeMarks(segment: string, rows: Rows, most: number): Promise<ChangeMarks | undefined> {
    if (this.identity === undefined) return undefined;
    return wholeTableMarks(this, digestOf(this.identity), { segment, rows, most });
  }

  async token(): Promise<string | undefined> {
    if (this.identity === undefined) return undefined;
    const computing = await this.session.rows(this.dialect.render(COMPUTING_TABLES));
    const isComputed = computing.some((names) => names.map((name) => quote(name ?? '')).join('.') === this.relation);
    return isComputed ? undefined : digestOf([this.identity, this.relation]);
  }

  /** No other process can write to the file while it is open here. */
  verify(): Promise<void> {
    return Promise.resolve();
  }

  release(): Promise<void> {
    this.opened.close();
    return Promise.resolve();
  }
}

/** The file is open only while it is being read, since its lock keeps the mart's own writer out. */
export class DuckdbEngine implements Engine {
  private database?: Promise<{ instance: DuckDBInstance; identity?: string }>;
  private users = 0;

  constructor(
    private readonly path: string,
    private readonly timeoutMs: number,
    private readonly scratch: Scratch,
  ) {}

  async harvest(signal: AbortSignal): Promise<Harvest> {
    const { session, close } = await this.open(signal);
    return harvestDuckdb(session).finally(close);
  }

  async pin({ subject, folder, signal, token }: PinRequest): Promise<Snapshot> {
    const opened = await this.open(signal);
    const isTable = typeof subject !== 'string' && subject.kind === 'table';
    const identify = (): Promise<Identity> => identifyInDuckdb(opened.session, this.path, subject);
    const snapshot = new FileSnapshot(opened, folder, identify, isTable ? opened.identity : undefined);
    snapshot.spread = (wanted) => spreadInDuckdb(snapshot, subject, wanted);
    try {
      snapshot.pin = `read lock on ${this.path} at ${new Date().toISOString()}`;
      snapshot.relation =
        typeof subject === 'string' ? `${enclose(subject)} q` : `${quote(subject.schema)}.${quote(subject.name)}`;
      snapshot.columns = withCatalog(
        await snapshot.describe({ ...allRows(snapshot.relation), columns: ['*'] }),
        subject,
      );
      await requireState(snapshot, token);
      return snapshot;
    } catch (error) {
      await snapshot.release();
      throw error;
    }
  }

  examiner(): Examiner {
    return duckdbExaminer(this);
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  /** An open file stays readable after another has taken its path, so it is identified now and not at each pin. */
  private async openFile(): Promise<{ instance: DuckDBInstance; identity?: string }> {
    const identify = (): string =>
      [this.path, `${this.path}.wal`]
        .map((path) => identityOf(path, statSync(path, { bigint: true, throwIfNoEntry: false })))
        .join();
    const identity = identify();
    const instance = await openDatabase(unlessLocked(this.path), this.scratch);
    return { instance, identity: identity === identify() ? identity : undefined };
  }

  private async open(signal: AbortSignal): Promise<Opened> {
    if (!existsSync(this.path)) throw new Unverifiable(say`The DuckDB file ${words(this.path)} does not exist.`);
    this.database ??= this.openFile();
    this.users++;
    let database: DuckDBInstance | undefined;
    const leave = (): void => {
      if (--this.users > 0) return;
      this.database = undefined;
      database?.closeSync();
    };
    try {
      const { instance, identity } = await this.database;
      database = instance;
      const session = await DuckdbSession.open(database, this.timeoutMs, signal);
      const close = (): void => {
        session.close();
        leave();
      };
      return { session, identity, close };
    } catch (error) {
      leave();
      const locked = /Could not set lock/.test(messageOf(error));
      throw locked ? new Interrupted(say`Another process is writing to ${words(this.path)}.`) : errorInFull(error);
    }
  }
}
