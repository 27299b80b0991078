import { z } from 'zod';
import { FINDING_STATES } from '../../cutover/findings.ts';
import { ROLES } from '../../cutover/people.ts';

/* The answers, as /openapi.json describes them. The compiler holds each handler to its schema; answers may have more fields. */

const text = z.string();
const number = z.number();
const flag = z.boolean();
const texts = z.array(text);
const time = number.describe('Milliseconds since 1970');
const counts = z.record(text, number);
const verdict = z.enum(['equal', 'consistent', 'different', 'unverified']);
const phase = z.enum(['validating', 'paused', 'approved', 'aborted']);
const signed = z.object({ person: text, at: time });
const signature = signed.extend({ reason: text });
const notes = z.array(z.object({ table: text, text }));
const tableProgress = z.object({
  table: text,
  step: text,
  slice: z.object({ number, of: number }).optional(),
  elapsedMs: number.describe('In this step'),
  rowsDone: number.optional(),
  rowsTotal: number.optional(),
  rowsPerSecond: number.optional(),
  leftMs: number.optional().describe('Of this step'),
});
const progress = z.object({
  cycle: number,
  tables: number,
  done: number,
  atWork: z.array(tableProgress).optional().describe('Estimates, for each worker on a table that takes long'),
});

export const trouble = z.enum(['none', 'unverified', 'different']);

export const failure = z
  .object({ error: text, blockers: texts.optional() })
  .describe('400 bad input, 401 not signed in, 403 not allowed, 404 not found, 409 refused');

export function file(mediaType: string): { content: Record<string, { schema: z.ZodType }> } {
  return { content: { [mediaType]: { schema: z.unknown() } } };
}

export const done = z.object({ done: z.literal(true) });
export const DONE = { done: true } as const;

export const reviewed = done.extend({
  reviews: z.record(text, z.object({ category: text.nullable(), person: text, reason: text })),
});

export function page<Item extends z.ZodType>(item: Item): z.ZodObject<{ total: z.ZodNumber; items: z.ZodArray<Item> }> {
  return z.object({ total: number, items: z.array(item) });
}

export const person = z.object({ name: text, role: z.enum(ROLES), groups: texts });

const decision = z.object({
  gate: z.object({ ready: flag, blockers: texts }),
  hasExceptions: flag.describe('It lets something pass that was not found equal'),
  digest: text.describe('Names the evidence that an approver signs'),
  approvals: z.object({
    needed: number,
    filled: number.describe('Two approvers from one group fill one seat'),
    given: z.array(z.object({ person: text, reason: text, at: text })),
    awaited: texts,
    lapsed: z.array(z.object({ person: text, reason: text, at: text, lapsedAt: text, why: text })),
  }),
});
const ledgerLine = z.object({
  id: text,
  kind: z.enum(['table', 'pattern', 'connection', 'uncovered']),
  target: text.optional(),
  state: z.enum(['proved', 'unproved', 'excused', 'excluded', 'covered']),
  why: text.optional(),
  trouble,
  cutOver: flag,
  compared: flag,
  verdict: verdict.optional(),
  waivedUntil: text.optional(),
  atAcceptedDepth: flag.optional(),
});
export const ledger = z.object({
  version: text,
  entries: z.array(ledgerLine),
  excuses: z.array(
    signature.extend({ id: number, table: text, ended: signature.partial({ person: true }).optional() }),
  ),
});
const briefStatus = decision.extend({
  name: text,
  phase,
  cycles: number,
  verdict: verdict.nullable(),
  scope: z.object({ counts, exceptions: z.array(ledgerLine), uncovered: texts, filters: notes }),
  waves: z.array(decision.extend({ name: text, tables: number, approvedAt: text.optional() })),
  gaps: z.array(z.object({ beforeCycle: number, missed: number, until: text })),
  latestCycle: number.optional(),
  asOf: text.optional(),
  watchUntil: text.optional(),
  errorsSinceCutover: z.array(z.object({ finding: number, table: text })),
  running: progress.optional(),
  queued: z.array(number).optional(),
  nextCycleAt: text.optional(),
  schedule: z.literal(false).optional().describe('Present if cycles run only on request'),
  warning: text.optional(),
});
export const status = briefStatus.extend({
  tables: z.array(z.object({ id: text, verdict, clean: flag, cleanCycles: number, cleanDays: number })),
});
export const migration = z.object({
  name: text,
  problem: text.optional(),
  status: briefStatus.optional(),
  tables: number,
  cleanTables: number,
  streak: z.object({ have: number, need: number }),
  workflowUrl: text.optional(),
  simulated: text.optional().describe('In a demo: what about it is not real'),
});
export const preview = z.object({
  connections: z.array(z.object({ name: text, tables: number.optional(), problem: text.optional() })),
  pairs: z.array(z.object({ source: text, target: text, checks: texts, problem: text.optional() })),
});

const rowsLink = z.object({
  table: text,
  kind: text,
  column: text.optional(),
  cause: text.optional(),
  count: number.optional().describe('How many rows of the consequence it explains'),
});
const finding = z.object({
  check: text,
  severity: z.enum(['error', 'warning']),
  kind: text,
  message: text,
  column: text.optional(),
  cause: text.optional(),
  count: number.optional(),
  amount: text.optional(),
  follows: z.array(rowsLink).optional().describe('The findings of rows that were shown to bring it about'),
  leadsTo: z.array(rowsLink).optional().describe('The rows of other tables that are missing with this partition'),
});
const sighting = z.object({ cycle: number, at: time });
export const trackedFinding = finding.extend({
  id: number,
  table: text,
  state: z.enum(FINDING_STATES),
  owner: text.optional(),
  firstSeen: sighting,
  lastSeen: sighting,
  waiver: number.optional(),
  fingerprint: text.optional().describe('A keyed hash of the very differences'),
  version: text,
});
const relatedFinding = trackedFinding.extend({
  group: number.optional().describe('The number of its group’s lead'),
  relation: text.optional().describe('What it has to do with other findings'),
});
const members = page(relatedFinding).extend({ tables: number }).optional().describe('What stands under it');
export const listedFinding = relatedFinding.extend({ members });
export const assigned = z.object({
  owner: text.nullable(),
  assigned: z.array(number),
  kept: z.array(number).describe('They stand under one of the assigned, and keep another owner'),
});
export const waiver = z.object({
  id: number,
  finding: number,
  table: text,
  text,
  allows: text.describe('The worst that it lets through'),
  caution: text.optional().describe('Present if it covers nothing today'),
  version: z.enum(['proposed', 'accepted', 'revoked']),
  maxRows: number.optional(),
  maxAmount: text.optional(),
  until: text,
  owner: text,
  reason: text,
  proposed: signed,
  accepted: signed.optional(),
  revoked: signed.optional(),
});
export const findingView = z.object({
  finding: relatedFinding,
  causes: z.array(relatedFinding),
  members,
  comments: z.array(signed.extend({ text })),
  waivers: z.array(waiver),
});

export const difference = z.object({
  kind: z.enum(['changed', 'missing', 'extra']),
  key: z.record(text, text.nullable()),
  column: text.optional(),
  source: text.nullish(),
  target: text.nullish(),
});
const tableResult = z.object({
  source: text,
  target: text,
  verdict,
  findings: z.array(finding),
  applied: texts,
  rows: z.object({ source: number, target: number, missing: number, extra: number, changed: number }).optional(),
  leftOut: z.object({ source: number.nullish(), target: number.nullish() }).optional(),
  empty: z.enum(['tables', 'selection']).optional(),
  changedCells: counts.optional(),
  examples: z.array(difference).optional(),
});
export const cycle = z.object({
  phase,
  isOver: flag,
  progress: progress.optional(),
  report: z
    .object({ verdict, partial: flag.optional(), tables: z.array(tableResult), findings: z.array(finding) })
    .optional(),
});

const mark = z.object({ cycle: number, verdict, clean: flag, incident: flag });
const standing = z.object({ cleanCycles: number, cleanDays: number, latest: verdict, latestIsClean: flag });
export const tableRow = z.object({ id: text, state: text, standing, marks: z.array(mark) });
export const column = z.object({
  id: text,
  table: text,
  name: text,
  type: text,
  pii: text.nullable(),
  piiReasons: texts.optional(),
  piiDoubt: text.optional().describe('Why it is masked although it is not flagged'),
  piiReview: z.enum(['confirmed', 'dismissed']).optional(),
  review: signature
    .partial({ at: true })
    .extend({ column: text.describe('The column that was reviewed: this one, its partner, or one that it comes from') })
    .optional(),
  dismissedCategory: text.optional().describe('What a dismissed column had been flagged as'),
  isStillMasked: flag.optional().describe('It is dismissed, but a column that it is compared with is not'),
  reviewVersion: number.optional(),
  upstream: texts,
  coverage: z.object({ by: text, partner: text.optional() }),
  needs: z.array(z.object({ owner: text, note: text })).optional(),
});
export const columns = page(column).extend({ categories: texts.describe('Those that a review can choose from') });
export const tableView = z.object({
  id: text,
  cycle: number,
  result: tableResult,
  standing: standing.optional(),
  findings: z.array(relatedFinding),
  history: z.array(mark.extend({ day: text })),
  columns: z.array(z.object({ source: column.optional(), target: column.optional() })),
});
export const attribute = z.object({ name: text, columns: texts, sources: text });
export const lineage = z.object({
  nodes: z.array(z.object({ id: text, table: text, name: text, state: text.optional() })),
  edges: z.array(z.object({ from: text, to: text, kind: text })),
  truncated: flag,
});

const mishap = z.object({ table: text, day: text, cycles: z.array(number), streakIfAccepted: number });
const checklist = z.array(z.object({ rule: text, title: text, blockers: texts }));
const change = z.object({ setting: text, before: text.optional(), after: text.optional(), loosens: flag });
export const configVersion = z.object({
  number,
  at: time,
  changes: z.array(change),
  loosened: z.array(change),
  accepted: signature.optional(),
});
export const auditEntry = z.object({
  number,
  at: time,
  person: text.optional(),
  kind: text,
  summary: text,
  hash: text,
});
export const overview = z.object({
  status: briefStatus,
  checklist,
  earliestCutover: text.optional(),
  mishaps: z.array(mishap),
  news: page(trackedFinding),
  groupedNews: page(listedFinding).describe('The same, with each group once'),
  errors: counts,
  tables: counts,
  cycles: z.array(z.object({ cycle: number, at: time, day: text, verdict, missed: number })),
  coverage: z.object({ tables: counts, columns: counts }),
  consumers: page(z.object({ consumer: text, ready: flag })),
});
export const cutover = z.object({
  status: briefStatus,
  checklist,
  waveChecklists: z.array(z.object({ wave: text, checklist })),
  mishaps: z.array(mishap),
  shallow: texts,
  ledger,
  exceptions: z.array(
    z.object({
      wave: text.optional(),
      waivers: z.array(number),
      incidents: number,
      excused: texts,
      excluded: texts,
      atAcceptedDepth: texts,
      filters: notes,
      doubts: notes,
    }),
  ),
  waivers: z.array(waiver),
  incidents: z.array(signature.extend({ table: text })),
  acceptances: z.array(signature.extend({ table: text })),
  configVersions: z.array(configVersion),
  rejections: z.array(auditEntry),
});
