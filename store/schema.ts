import type { Generated } from 'kysely';
import type { SideName } from '../catalog/rules.ts';
import type { Phase } from '../cutover/gate.ts';
import type { Verdict } from '../cutover/results.ts';

/** Times are milliseconds since 1970. Columns whose comment names a type hold its JSON. */
export interface Tables {
  /** One row for each time that a migration was started. */
  migrations: { id: Generated<number>; name: string; phase: Phase; started_at: number; ended_at: number | null };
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
  };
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
  };
  /** Standing. */
  standings: { migration: number; table_id: string; standing: string };
  approvals: { migration: number; person: string; reason: string; at: number; voided_at: number | null };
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
    person: string;
    reason: string;
    at: number;
  };
  needs: { name: string; column_id: string; owner: string; note: string };
  /** TableName[]: what earlier cycles compared, so that a table cannot vanish unnoticed. */
  known_tables: { name: string; location: string; side: SideName; default_schema: string; tables: string };
}
