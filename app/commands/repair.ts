import { differingRows, type FindingRows, type FreshRead } from '../../activities/finding-rows.ts';
import { tableMasker } from '../../activities/masking.ts';
import { constraintOf, orphanRows, rowsBreakingRule } from '../../activities/violating-rows.ts';
import { refId } from '../../catalog/pairing.ts';
import type { ReloadPlan } from '../../checks/reload/plan.ts';
import { obstacleToListing } from '../../cutover/finding-rows.ts';
import { stands } from '../../cutover/findings.ts';
import type { Person } from '../../cutover/people.ts';
import type { Finding } from '../../cutover/results.ts';
import { safeSentence } from '../../engines/errors.ts';
import type { TrackedFinding } from '../../store/findings.ts';
import { NotFound, Refusal, UsageError } from '../errors.ts';
import type { MigrationContext } from '../migration-context.ts';
import { planAsIn } from '../replanning.ts';

/** All that a pipeline's team is given for one finding, besides the rows themselves. */
export interface Handover {
  migration: string;
  finding: number;
  /** The mart's table that the rows are of. */
  table: string;
  /** As the finding reads now. */
  message: string;
  readAt: number;
  asOf?: string;
  /** Of the file. */
  rows: number;
  notes: string[];
  /** Absent for a rule or a foreign key. */
  plan?: ReloadPlan;
}

/** Reads a finding's rows afresh, and leaves them masked in the folder. Only the audit log is written to. */
export async function readFindingRows(
  context: MigrationContext,
  id: number,
  person: Person,
  { folder, signal }: Pick<FreshRead, 'folder' | 'signal'>,
): Promise<{ handover: Handover; file: string }> {
  const { name, resources, store, now } = context;
  const [stored] = await context.results.findings(context.today, { id });
  if (!stored) throw new NotFound(`There is no finding ${id}.`);
  const obstacle = obstacleToListing(stored);
  if (obstacle) throw new Refusal(`The rows of finding ${id} cannot be listed. ${obstacle}`);
  await store.audit.append(name, {
    at: now,
    person: person.name,
    kind: 'differences',
    summary: `Read the rows of finding ${id}, in ${stored.table}`,
    detail: { finding: id, table: stored.table },
  });

  const { config, workOf } = await planAsIn(context, { table: stored.table, cycle: stored.lastSeen.cycle }, signal);
  const constraint = constraintOf(workOf(stored.table), stored);
  const work = workOf(constraint?.child ?? stored.table);
  const read: FreshRead = { work, config, resources, signal, folder };
  const rows = (): Promise<FindingRows> => {
    if (constraint) return orphanRows(read, constraint, stored);
    return stored.check === 'rules' ? rowsBreakingRule(read, stored) : differingRows(read, stored);
  };
  const { findings, finding, file, count, plan } = await rows().catch(async (error: unknown) => {
    signal.throwIfAborted();
    const reason = (await tableMasker(work, name, resources)).text(safeSentence(error, config.secrets));
    throw new UsageError(`${work.pair.id} is unverified now, so the rows of finding ${id} are not known. ${reason}`);
  });
  if (!finding) throw gone(stored, findings);
  if (count === 0) throw withoutRows(finding, id);
  const { asOf, source } = work.pair;
  const notes = notesOn(stored, finding, findings);
  const { message } = finding;
  const handover = { migration: name, finding: id, table: refId(source), message, readAt: now, asOf, rows: count };
  return { handover: { ...handover, notes, plan }, file };
}

const isOfRows = ({ check, severity }: Finding): boolean => check === 'rows' && severity === 'error';

/** A finding is known by its cause too, so the same rows may have become another finding. */
function gone({ id, table, kind, column, state }: TrackedFinding, findings: Finding[]): Refusal {
  const errors = findings.filter(({ check, severity }) => severity === 'error' && check !== 'statistics');
  const alike = errors.filter((own) => own.kind === kind && own.column === column);
  const messages = (alike.length > 0 ? alike : errors).map(({ message }) => message);
  const next = stands(state) ? 'Run a cycle to record that.' : `It is recorded as ${state} already.`;
  if (alike.length > 0)
    return new Refusal(`Finding ${id} has no rows now, but such rows differ with another cause. ${next}`, messages);
  if (errors.length > 0)
    return new Refusal(`Finding ${id} is not found now, but ${table} differs in other ways. ${next}`, messages);
  return new Refusal(`Finding ${id} is gone: under today’s config, no row of ${table} has that fault. ${next}`);
}

function withoutRows({ check }: Finding, id: number): Refusal {
  const reason =
    check === 'totals' ? 'Both sides may hold the same values that are not numbers.' : 'It is of the whole table.';
  return new Refusal(`Finding ${id} still stands, but no single row accounts for it. ${reason}`);
}

function notesOn(stored: TrackedFinding, finding: Finding, findings: Finding[]): string[] {
  const others = findings.filter((own) => own !== finding && isOfRows(own)).length;
  return [
    stored.count !== undefined &&
      finding.count !== stored.count &&
      `In cycle ${stored.lastSeen.cycle} its size was ${stored.count}, and now it is ${finding.count}.`,
    stored.check === 'totals' && 'These are all the differences that bear on the total, also any that cancel out.',
    stored.check === 'rules' &&
      'There is no reload plan for a rule or a foreign key. Take it from the findings of the rows that differ.',
    finding.check === 'rows' && others > 0 && 'The table has other findings of rows too, each with a plan of its own.',
  ].filter((note) => typeof note === 'string');
}
