import { Annotations } from './annotations.ts';
import { AuditLog } from './audit.ts';
import { Classifications } from './classifications.ts';
import { ConfigVersions } from './config-versions.ts';
import { CycleConfigs } from './cycle-configs.ts';
import { Cycles } from './cycles.ts';
import { closeDatabase, type Database, inSnapshot, isShared, openDatabase } from './database.ts';
import { Decisions } from './decisions.ts';
import { Findings } from './findings.ts';
import { History } from './history.ts';
import { KnownTables } from './known-tables.ts';
import { Notices } from './notices.ts';
import { ProgressNotes } from './progress-notes.ts';
import { Requests } from './requests.ts';
import type { Backlog } from './unrecorded.ts';
import { Users } from './users.ts';
import { Waivers } from './waivers.ts';

export interface Store {
  /** For the store's own modules. */
  database: Database;
  annotations: Annotations;
  audit: AuditLog;
  classifications: Classifications;
  configVersions: ConfigVersions;
  cycleConfigs: CycleConfigs;
  cycles: Cycles;
  decisions: Decisions;
  findings: Findings;
  history: History;
  knownTables: KnownTables;
  notices: Notices;
  progressNotes: ProgressNotes;
  requests: Requests;
  users: Users;
  waivers: Waivers;
  /** Gives the work one state of the store, which it cannot write to. It does not wait for the write lock. */
  read<T>(work: (snapshot: Store) => Promise<T>): Promise<T>;
  close(): Promise<void>;
}

/** `place` is a file, or the URL of a PostgreSQL database. */
export async function openStore(place: string): Promise<Store> {
  return storeOn(await openDatabase(place), new Map(), isShared(place));
}

function storeOn(database: Database, backlogs: Map<number, Backlog>, shared: boolean): Store {
  return {
    database,
    annotations: new Annotations(database),
    audit: new AuditLog(database),
    classifications: new Classifications(database),
    configVersions: new ConfigVersions(database),
    cycleConfigs: new CycleConfigs(database),
    cycles: new Cycles(database),
    decisions: new Decisions(database, backlogs),
    findings: new Findings(database),
    history: new History(database),
    knownTables: new KnownTables(database),
    notices: new Notices(database),
    progressNotes: new ProgressNotes(database, shared),
    requests: new Requests(database),
    users: new Users(database),
    waivers: new Waivers(database),
    read: (work) => inSnapshot(database, (snapshot) => work(storeOn(snapshot, backlogs, shared))),
    close: () => closeDatabase(database),
  };
}
