/* The true data, the true time and the config. Nothing here knows of Lakeproof. */

export const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
export const MARTS = ['mart', 'crm'];
export const TABLES = [
  ...['orders', 'offers', 'fees', 'items'].map((name) => `mart.public.${name}`),
  ...['leads', 'notes'].map((name) => `crm.public.${name}`),
];
/** Each lead's group. */
export const LEADS = { 'finance-lead': 'finance', 'other-finance-lead': 'finance', 'platform-lead': 'platform' };

/** Each condition that a config may hold, and what it means. */
export const FILTERS = {
  'day <= :as_of': (row, asOf) => row.day <= asOf,
  'day = :as_of': (row, asOf) => row.day === asOf,
  'amount > 0': (row) => row.amount > 0,
};

export const WAVES = [
  { early: ['mart.public.o*'], people: ['crm.*'] },
  { early: ['mart.public.orders*', 'crm.public.lead*'], rest: ['mart.*'] },
  { books: ['mart.*'], misspelled: ['mart.public.orders*', 'mart.pubic.*'] },
];

export const nameOf = (id) => id.split('.')[2];
export const connectionOf = (id) => id.split('.')[0];
export const wildcardEntry = (source) => ({ source, target: 'lake.public.{table}' });
/** The lake has two copies of each table, so that a target can be added or corrected. */
export const targetsOf = (id) => [`lake.public.${nameOf(id)}`, `lake.public.${nameOf(id)}_gold`];

const dayBefore = (at) => new Date(at - DAY).toISOString().slice(0, 10);

export class World {
  /** Close to the end of a month, which some gates ask a streak to span. */
  now = Date.parse('2025-01-29T06:00:00Z');
  businessDate = dayBefore(this.now);
  isDateFrozen = false;
  isConfigBroken = false;
  /** The connections that do not answer. */
  silent = new Set();
  tables = new Map();
  lake = new Map();
  leads = new Set(Object.keys(LEADS));
  lastRow = 0;

  constructor({ pick, chance }) {
    for (const id of ['mart.public.orders', 'mart.public.fees', 'crm.public.leads']) this.create(id);
    const compare = [wildcardEntry(chance(0.85) ? 'mart.public.*' : 'mart.public.o*')];
    if (chance(0.1)) compare[0].exclude = { fees: 'Not needed' };
    if (chance(0.5)) compare.push(wildcardEntry('crm.public.*'));
    this.config = {
      compare,
      // The steps start the cycles. Counting the missed ones of a daily schedule would only take time.
      schedule: { cron: '0 6 1 1 *', timezone: 'UTC', full_every: pick([1, 3]) },
      cutover: {
        clean_cycles: pick([1, 2, 2, 3]),
        min_days: pick([1, 2, 2, 3]),
        approvals: pick([2, 2, ['finance', 'platform']]),
        max_age: '4d',
        span: [],
        full_coverage: false,
        waves: chance(0.5) ? pick(WAVES) : {},
      },
    };
  }

  create(id, parent?) {
    this.tables.set(id, { id, parent, isView: false, rows: [this.newRow(), this.newRow()] });
    this.reload(id);
    if (parent) this.reload(parent);
  }

  newRow() {
    return { id: ++this.lastRow, day: dayBefore(this.now), amount: 10 };
  }

  childrenOf(id) {
    return [...this.tables.values()].filter(({ parent }) => parent === id);
  }

  /** As in PostgreSQL, a parent shows its children's rows too. */
  rowsOf(id) {
    return [this.tables.get(id), ...this.childrenOf(id)].flatMap(({ rows }) => rows);
  }

  /** Makes the lake's copies faithful again. */
  reload(id) {
    for (const target of targetsOf(id)) this.lake.set(target, structuredClone(this.rowsOf(id)));
  }

  /** A day passes. Unless it is quiet, each table gains a row, and the lake gets it too. */
  night({ isQuiet = false } = {}) {
    this.now += DAY;
    if (!this.isDateFrozen) this.businessDate = dayBefore(this.now);
    for (const { id, parent, rows } of isQuiet ? [] : this.tables.values()) {
      const row = this.newRow();
      rows.push(row);
      for (const target of (parent ? [id, parent] : [id]).flatMap(targetsOf)) this.lake.get(target)?.push({ ...row });
    }
  }

  skipToMonthEnd() {
    while (new Date(this.now + DAY).getUTCDate() > 1) this.now += DAY;
  }

  /** What a comparison would find now. Undefined if a side cannot be read. */
  compare(source, target, where, asOf) {
    const isSilent = [source, target].some((id) => this.silent.has(connectionOf(id)));
    if (isSilent || !this.tables.has(source) || !this.lake.has(target)) return undefined;
    const chosen = (rows) => rows.filter((row) => !where || FILTERS[where](row, asOf));
    const [mart, lake] = [chosen(this.rowsOf(source)), chosen(this.lake.get(target))];
    const differences = mart.flatMap(({ id, amount }) => {
      const copy = lake.find((row) => row.id === id);
      if (!copy) return { kind: 'missing', what: `row ${id}`, size: 0 };
      const size = Math.abs(copy.amount - amount);
      return size > 0 ? { kind: 'changed', what: `row ${id}: ${amount} → ${copy.amount}`, size } : [];
    });
    return { rows: mart.length, differences };
  }
}
