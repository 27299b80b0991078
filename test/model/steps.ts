/*
 * What can happen in a history. A step returns a few words on what it did, or something false if it cannot happen now.
 * Changing a step changes what every seed means, and so the seeds in mutations.ts.
 */
import { connectionOf, DAY, FILTERS, HOUR, LEADS, MARTS, nameOf, TABLES, targetsOf, wildcardEntry } from './world.ts';

const FAR = 400 * DAY;
const isWildcard = ({ source }) => source.endsWith('*');

/** Most steps hit the history's favourite table, since bugs hide where several things happen to one. */
function someTable({ world, random, favourite }) {
  return (world.tables.has(favourite) && random.chance(0.7) && favourite) || random.pick(world.tables.keys());
}

function someWave({ world, random, favouriteWave }) {
  return random.chance(0.8) ? favouriteWave : random.pick([undefined, ...Object.keys(world.config.cutover.waves)]);
}

/** Its children, if it has any, go on as tables of their own. */
function leaveFamily(world, id) {
  const table = world.tables.get(id);
  const [parent, children] = [table.parent, world.childrenOf(id)];
  for (const own of [table, ...children]) own.parent = undefined;
  if (parent) world.reload(parent);
  if (children.length > 0) world.reload(id);
}

function damage(history, isTonight = false) {
  const { world, random } = history;
  const id = someTable(history);
  const target = id && targetsOf(id)[random.chance(0.8) ? 0 : 1];
  const rows = world.lake.get(target);
  if (!rows?.length) return false;
  const place = isTonight || random.chance(0.4) ? rows.length - 1 : random.below(rows.length);
  if (random.chance(0.2)) return `${target} loses row ${rows.splice(place, 1)[0].id}`;
  rows[place].amount += random.pick([1, 1, 1000]);
  return `${target} has ${rows[place].amount} in row ${rows[place].id}`;
}

function repair(history) {
  const id = someTable(history);
  if (id) history.world.reload(id);
  return id;
}

async function waive({ driver, random }, termsFor) {
  const finding = random.pick(await driver.openFindings());
  if (!finding) return false;
  const terms = { until: driver.dayAfter(random.pick([0, 1, 60, 60])), ...termsFor(finding) };
  return (await driver.waive(finding, terms)) && `${finding.table} ${finding.kind} ${JSON.stringify(terms)}`;
}

function editEntry({ world, random }, edit) {
  const entry = random.pick(world.config.compare);
  edit(entry);
  return JSON.stringify(entry);
}

async function wrongClock({ driver }, skew) {
  // Nothing could tell that the clock of a migration's first cycle is wrong.
  if (driver.diary.cycles.length === 0) return false;
  await driver.cycle({ skew });
  return true;
}

export const STEPS = {
  async 'a day and its cycle'({ world, driver }) {
    world.night();
    await driver.cycle();
    return true;
  },
  async 'another cycle on the same day'({ world, driver }) {
    world.now += HOUR;
    await driver.cycle();
    return true;
  },
  async 'some hours and a cycle'({ world, driver }) {
    world.now += 6 * HOUR;
    await driver.cycle();
    return true;
  },
  async 'a partial cycle'({ world, driver, random }) {
    const id = random.pick(driver.status.covers);
    if (!id || world.isConfigBroken) return false;
    await driver.cycle({ only: [id] });
    return id;
  },
  async 'a cycle that is left running'({ world, driver, random }) {
    world.night();
    await driver.begin();
    const [reached, mayWait] = [driver.running.pending.filter(() => random.chance(0.7)), random.chance(0.5)];
    for (const work of reached) await driver.compare(work, { mayWait });
    return `${reached.map(({ pair }) => pair.id)}${mayWait ? ', waiting for late rows' : ''}`;
  },
  async 'the running cycle ends'({ driver, random }) {
    if (!driver.running) return false;
    const isLost = random.chance(0.5);
    await driver.finish({ isLost });
    return isLost ? 'its worker is lost' : true;
  },
  'days without a cycle'({ world, random }) {
    const days = random.pick([1, 2, 3, 5, 40]);
    world.now += (days - 1) * DAY;
    world.night();
    return String(days);
  },
  async 'a quiet day and its cycle'({ world, driver }) {
    world.night({ isQuiet: true });
    await driver.cycle();
    return true;
  },
  'the business date freezes or thaws'({ world }) {
    world.isDateFrozen = !world.isDateFrozen;
    return world.isDateFrozen ? 'frozen' : 'thawed';
  },
  'a cycle under a clock that is far ahead': (history) => wrongClock(history, FAR),
  'a cycle under a clock that is far behind': (history) => wrongClock(history, -FAR),

  damage: (history) => damage(history),
  repair,
  'a repair, and other damage': (history) => repair(history) && damage(history),
  async 'a bad load, its cycle and a repair'(history) {
    history.world.night();
    const what = damage(history, true);
    await history.driver.cycle();
    for (const id of history.world.tables.keys()) history.world.reload(id);
    return what || true;
  },
  'an outage begins or ends'({ world, random }) {
    const connection = random.pick(world.silent.size > 0 ? world.silent : ['crm', 'crm', 'mart', 'lake']);
    return world.silent.delete(connection) ? `${connection} is back` : world.silent.add(connection) && connection;
  },

  'a table is created'({ world, random }) {
    const id = random.pick(TABLES.filter((own) => !world.tables.has(own)));
    if (id) world.create(id);
    return id;
  },
  'a table is dropped'(history) {
    const id = someTable(history);
    if (!id) return false;
    leaveFamily(history.world, id);
    return history.world.tables.delete(id) && id;
  },
  'a table is dropped from the lake'(history) {
    const id = someTable(history);
    return id && history.world.lake.delete(targetsOf(id)[0]) && id;
  },
  'a view takes the place of a table'(history) {
    const id = someTable(history);
    if (!id) return false;
    leaveFamily(history.world, id);
    history.world.tables.get(id).isView = true;
    return id;
  },
  'a table becomes a child, or stops being one'({ world, random }) {
    const [parent, child] = ['orders', random.pick(['fees', 'offers'])].map((name) =>
      world.tables.get(`mart.public.${name}`),
    );
    if (!parent || !child || parent.isView || child.isView) return false;
    child.parent = child.parent ? undefined : parent.id;
    world.reload(parent.id);
    return `${child.id} has the parent ${child.parent}`;
  },

  'an entry is added'(history) {
    const { world, random } = history;
    const { compare } = world.config;
    const mart = MARTS.find((own) => !compare.some((entry) => isWildcard(entry) && connectionOf(entry.source) === own));
    const id = someTable(history);
    const entry =
      mart && random.chance(0.3) ? wildcardEntry(`${mart}.public.*`) : id && { source: id, target: targetsOf(id)[0] };
    if (!entry || compare.some(({ source }) => source === entry.source)) return false;
    compare.push(entry);
    return entry.source;
  },
  'an entry is removed'({ world, random }) {
    const { compare } = world.config;
    return compare.length > 1 && JSON.stringify(compare.splice(random.below(compare.length), 1)[0]);
  },
  'the entries are reordered'({ world }) {
    const { compare } = world.config;
    return compare.length > 1 && Boolean(compare.reverse());
  },
  'a second target is added above the first'(history) {
    const id = someTable(history);
    const { compare } = history.world.config;
    const isNew = (target) => !compare.some((entry) => entry.source === id && entry.target === target);
    const targets = id ? targetsOf(id).filter(isNew) : [];
    for (const target of targets) compare.unshift({ source: id, target });
    return targets.length > 0 && id;
  },
  'a target is corrected'(history) {
    const id = someTable(history);
    const { compare } = history.world.config;
    const named = compare.filter(({ source }) => source === id);
    if (!id || named.length > 1) return false;
    const target = targetsOf(id).find((own) => own !== (named[0]?.target ?? targetsOf(id)[0]));
    if (named[0]) named[0].target = target;
    else compare.push({ source: id, target });
    return `${id} → ${target}`;
  },
  'an exclude is added or undone'(history) {
    const id = history.random.chance(0.8) ? someTable(history) : history.random.pick(TABLES);
    const entry =
      id &&
      history.world.config.compare.find((own) => isWildcard(own) && connectionOf(own.source) === connectionOf(id));
    if (!entry) return false;
    if (entry.exclude) delete entry.exclude;
    else entry.exclude = { [nameOf(id)]: 'Not needed' };
    return JSON.stringify(entry);
  },
  'a filter is added or removed': (history) =>
    editEntry(history, (entry) => {
      if (entry.where) delete entry.where;
      else entry.where = history.random.pick(Object.keys(FILTERS));
    }),
  'the check of the rows is dropped or restored': (history) =>
    editEntry(history, (entry) => {
      if (entry.checks) delete entry.checks;
      else entry.checks = ['schema', 'statistics'];
    }),
  'the gate is made easier or harder'({ world, random }) {
    const edit = random.pick([
      { clean_cycles: 1 + random.below(3) },
      { min_days: 1 + random.below(3) },
      { full_coverage: random.chance(0.5) },
    ]);
    Object.assign(world.config.cutover, edit);
    return JSON.stringify(edit);
  },
  'the time zone is edited'({ world, random }) {
    const { schedule } = world.config;
    schedule.timezone = random.pick(
      ['UTC', 'Pacific/Kiritimati', 'Pacific/Pago_Pago'].filter((zone) => zone !== schedule.timezone),
    );
    return schedule.timezone;
  },
  'the config breaks or is mended'({ world }) {
    world.isConfigBroken = !world.isConfigBroken;
    return world.isConfigBroken ? 'broken' : 'mended';
  },
  async 'check runs with another config of the same name'({ driver, random }) {
    const entry = random.pick([
      wildcardEntry('mart.public.f*'),
      { ...wildcardEntry('mart.public.*'), exclude: { orders: 'Slow' } },
    ]);
    await driver.check([entry]);
    return JSON.stringify(entry);
  },

  'a lead accepts the config': async ({ driver }) => Boolean(await driver.acceptConfig()),
  'a lead accepts the depth': ({ driver }) => driver.acceptDepth(),
  'a lead accepts an incident': ({ driver }) => driver.acceptIncidents(),
  'a default waiver': (history) => waive(history, () => ({})),
  'a waiver with a ceiling': (history) => waive(history, ({ count }) => ({ maxRows: count + history.random.below(2) })),
  async 'a waiver is revoked'({ driver, random }) {
    const waiver = random.pick(driver.diary.waivers.filter(({ isRevoked }) => !isRevoked));
    return waiver && (await driver.revokeWaiver(waiver)) && String(waiver.number);
  },
  async 'a lead excuses'({ driver, random }) {
    const chosen = driver.status.ledger.filter(({ state }) => state === 'unproved' && random.chance(0.7));
    for (const account of chosen) await driver.excuse(account);
    return chosen.map(({ id, trouble }) => `${id} (${trouble})`).join(', ');
  },
  async 'an excuse is revoked'({ driver, random }) {
    const excuse = random.pick(driver.diary.excuses.filter(({ isRevoked }) => !isRevoked));
    return excuse && (await driver.revokeExcuse(excuse)) && excuse.id;
  },
  async 'a lead approves'(history) {
    const [person, wave] = [history.random.pick(history.world.leads), someWave(history)];
    await history.approve(person, wave);
    return `${person}, ${wave ?? 'the whole'}`;
  },
  async 'all the leads approve a wave'(history) {
    const isDue = ([, { gate, isLast, approvedAt }]) => gate.ready && !isLast && approvedAt === undefined;
    const [wave] = history.random.pick([...history.driver.status.waves].filter(isDue)) ?? [];
    for (const person of wave ? history.world.leads : []) await history.approve(person, wave);
    return wave;
  },
  async 'a lead rejects'(history) {
    const wave = history.random.chance(0.5) ? undefined : someWave(history);
    return (await history.driver.reject(wave)) && (wave ?? 'the whole');
  },
  async 'a lead is removed, or comes back'({ world, driver, random }) {
    const gone = Object.keys(LEADS).find((name) => !world.leads.has(name));
    const person = gone ?? driver.diary.approvals.at(-1)?.person ?? random.pick(world.leads);
    await (gone ? driver.addLead(person) : driver.removeLead(person));
    return `${person} ${gone ? 'is back' : 'is removed'}`;
  },
};
