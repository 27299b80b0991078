/** What the config asks of the gate. */
export interface GatePolicy {
  cleanCycles: number;
  minDays: number;
  approvals: number;
  maxAgeMs: number;
  piiReview: boolean;
  /** The zone of calendar days; UTC by default. */
  timezone?: string;
  /** Each needs an approver of its own. */
  groups?: string[];
  /** Dates, or ends of periods, that every streak must reach across. */
  span?: string[];
  fullCoverage?: boolean;
  /** Globs over the ids of the tables that cut over together. */
  waves?: Record<string, string[]>;
  watchDays?: number;
}
