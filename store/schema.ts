import type { Generated, Kysely } from 'kysely';
import type { SideName } from '../catalog/rules.ts';
import type { FindingState } from '../cutover/findings.ts';
import type { Phase } from '../cutover/gate.ts';
import type { Trouble } from '../cutover/ledger.ts';
import type { Notice } from '../cutover/notices.ts';
import type { Role } from '../cutover/people.ts';
import type { Verdict } from '../cutover/results.ts';

/** Times are milliseconds since 1970. Columns whose comment names a type hold its JSON. */
export interface Tables {
  /** One row for each time that a migration was started. */
  migrations: {
    id: Generated<number>;
    name: string;
    phase: Phase;
    started_at: number;
    ended_at: number | null;
    /** Cycles go on after the approval until then. */
    watch_until: number | null;
    /** How many of its gates were ready when they were last asked, so that each opening is announced once. */
    was_ready: Generated<number>;
  };
  cycles: {
    migration: number;
    number: number;
    started_at: number;
    /** The calendar day of the start, in the schedule's zone. */
    day: string;
    full: number;
    config_digest: string;
    /** CycleReport, without its tables and verdict. */
    report: string;
    recorded_at: number | null;
    verdict: Verdict | null;
    /** It compared only some of the tables. */
    partial: Generated<number>;
    /** How many scheduled cycles did not run before it. */
    missed: Generated<number>;
    has_samples: Generated<number>;
    /** Tally. */
    tally: string | null;
    /** The zone of `day`. */
    timezone: string | null;
    config_version: number | null;
  };
  /** The ledger. `entry` is a ScopeEntry. No row is ever deleted. */
  scope: { migration: number; table_id: string; position: number; first_cycle: number; entry: string };
  excuses: {
    id: Generated<number>;
    migration: number;
    table_id: string;
    saw: Trouble;
    person: string;
    reason: string;
    at: number;
    ended_at: number | null;
    /** Null if it lapsed. */
    ended_by: string | null;
    ended_why: string | null;
  };
  /** The keyed hashes of a finding's differences, with spaces between them, for each state that it has had. */
  marks: { migration: number; table_id: string; identity: string; fingerprint: string; marks: string };
  /** Those that came with an idempotency key. `answer` is null until one is done. */
  requests: { person: string; request_key: string; digest: string; answer: string | null; at: number };
  cycle_tables: {
    migration: number;
    cycle: number;
    position: number;
    batch: number;
    table_id: string;
    /** Work, until there is a result. */
    work: string | null;
    verdict: Verdict | null;
    rules_digest: string | null;
    read_in_full: number | null;
    /** TableResult. */
    result: string | null;
    /** What is known against the table before it has a result. */
    doubted: Trouble | null;
  };
  /** Standing. */
  standings: { migration: number; table_id: string; standing: string };
  approvals: {
    migration: number;
    person: string;
    reason: string;
    at: number;
    voided_at: number | null;
    wave: string | null;
    digest: string | null;
    groups: Generated<string>;
    /** The ids that it covers. */
    tables: string | null;
    voided_why: string | null;
  };
  acceptances: {
    migration: number;
    table_id: string;
    rules_digest: string;
    person: string;
    reason: string;
    at: number;
  };
  /** Harvest. Cycles that found the same catalog share one row. */
  harvests: { digest: string; harvest: string };
  cycle_harvests: { migration: number; cycle: number; connection: string; digest: string };
  /** The flags, coverage and upstream of every column in a cycle; `survey` is the digest of their JSON in `surveys`. */
  cycle_surveys: { migration: number; cycle: number; survey: string };
  surveys: { digest: string; survey: string };
  pii_reviews: {
    id: Generated<number>;
    name: string;
    column_id: string;
    category: string | null;
    by_engineer: Generated<number>;
    person: string;
    reason: string;
    at: number;
    /** What a dismissal has answered, as a JSON list. */
    grounds: string | null;
  };
  /** TableFacts, with its columns as a list of entries. No row is ever deleted. */
  pii_facts: { name: string; table_id: string; facts: string };
  /** Changes whenever the facts or the reviews do. */
  pii_versions: { name: string; version: string };
  needs: { name: string; column_id: string; owner: string; note: string };
  /** TableName[]: what was compared before, by `check` too. For a migration's sources, the ledger counts instead. */
  known_tables: { name: string; location: string; side: SideName; default_schema: string; tables: string };
  /** What streaks are computed from: a narrow row for each table of each recorded cycle. */
  observations: {
    migration: number;
    table_id: string;
    cycle: number;
    position: number;
    verdict: Verdict;
    rules_digest: string;
    read_in_full: number;
    /** Every row was compared, or a lead had accepted less. */
    deep: number;
    /** Measure[]. */
    errors: string;
    clean: number;
    incident: Generated<number>;
    /** The business date, if the comparison depends on one. */
    as_of: string | null;
    /** A filter on `:as_of`, or a query, chose no row. */
    quiet: Generated<number>;
  };
  findings: {
    id: Generated<number>;
    migration: number;
    /** Empty for a finding of no compared table. */
    table_id: string;
    identity: string;
    state: FindingState;
    /** Finding, as last seen. */
    finding: string;
    owner: string | null;
    first_cycle: number;
    first_seen: number;
    last_cycle: number;
    last_seen: number;
    /** The cycle in which it appeared, or last came back. */
    opened_cycle: number;
    /** When it last appeared, came back or was fixed. */
    changed_at: number;
  };
  comments: { id: Generated<number>; finding: number; person: string; text: string; at: number };
  waivers: {
    id: Generated<number>;
    migration: number;
    finding: number;
    max_rows: number | null;
    max_amount: string | null;
    until: string;
    from_cycle: number;
    owner: string;
    reason: string;
    proposed_by: string;
    proposed_at: number;
    accepted_by: string | null;
    accepted_at: number | null;
    revoked_by: string | null;
    revoked_at: number | null;
    /** string[], if it is bound to the differences that were seen, and then their marks if they are few enough. */
    fingerprints: string | null;
    marks: string | null;
    last_cycle: number | null;
    /** For one of format 2: see released-waivers.ts. */
    awaits_comparison: Generated<number>;
    successor: string | null;
  };
  incidents: { migration: number; table_id: string; cycles: string; person: string; reason: string; at: number };
  config_versions: {
    migration: number;
    number: number;
    at: number;
    /** Outline. */
    outline: string;
    /** ConfigChange[], from the version before. */
    changes: string;
    /** ConfigChange[]: how it is looser than the latest version that was agreed. */
    loosened: string;
    accepted_by: string | null;
    accepted_at: number | null;
    reason: string | null;
  };
  /** A complete approval: of a wave, or without one of all the tables that remained. */
  cutovers: {
    migration: number;
    wave: string | null;
    at: number;
    cycle: number;
    as_of: string | null;
    digest: string;
    tables: string;
    checklist: string;
    /** How many approvals it took. */
    needed: number | null;
    uncompared: Generated<string>;
  };
  /** One chain for each migration's name. The empty name holds what concerns the whole server. */
  audit: {
    name: string;
    number: number;
    at: number;
    person: string | null;
    kind: string;
    summary: string;
    detail: string | null;
    hash: string;
  };
  /** Those that wait to be sent. `delivered` lists digests of the webhooks that have them. */
  notices: {
    id: Generated<number>;
    name: string;
    kind: Notice['kind'];
    text: string;
    at: number;
    delivered: string;
    attempts: number;
    due_at: number;
  };
  /** The catalog of the latest cycle, with personal values masked. */
  catalogs: { migration: number; cycle: number; document: string };
  /** `subject` is who the identity provider says they are. */
  users: { name: string; role: Role; groups: string; subject: string | null; added_at: number };
  credentials: {
    hash: string;
    person: string;
    kind: 'token' | 'session' | 'link';
    created_at: number;
    expires_at: number | null;
  };
  /** Encrypted. Only a store that workers share holds them. */
  memories: { name: string; sealed: string };
  /** Slots of a connection that a worker is using. */
  leases: { holder: string; location: string; slots: number; expires_at: number };
  /** Also holds the workers' notes of their progress. */
  settings: { name: string; value: string };
}

export type Database = Kysely<Tables>;
