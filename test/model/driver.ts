/* Runs the real planning, store and gate over the world, and writes in a diary what truly happened. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { gateSettingsOf } from '../../activities/gate-settings.ts';
import { failedPlan, planCycle } from '../../activities/plan.ts';
import { savePlan } from '../../activities/save-plan.ts';
import { refId } from '../../catalog/pairing.ts';
import { ConfigFile } from '../../config/file.ts';
import { loadConfig } from '../../config/load.ts';
import { calendarDay } from '../../cutover/days.ts';
import { NotFound, Refusal, UsageError } from '../../cutover/errors.ts';
import { outcomeOf, resourcesOver } from './engines.ts';
import { connectionOf, DAY, LEADS, MARTS } from './world.ts';

const { signal } = new AbortController();
/** The stand-in answers for them, so nothing connects to these addresses. */
const CONNECTIONS = {
  mart: { type: 'postgres', url: 'postgres://model@127.0.0.1/mart' },
  crm: { type: 'postgres', url: 'postgres://model@127.0.0.1/crm' },
  lake: { type: 'postgres', url: 'postgres://model@127.0.0.1/lake', ready: 'select max(day) from loads' },
};

const textOf = (config) => JSON.stringify({ name: 'sales', connections: CONNECTIONS, ...config });

/** People may ask for anything. Whatever is refused has not happened. */
export async function unlessRefused(work) {
  try {
    return await work();
  } catch (error) {
    if (error instanceof Refusal || error instanceof NotFound || error instanceof UsageError) return undefined;
    throw error;
  }
}

export class Driver {
  /** Every line has a `tick`, which puts the lines of all the lists in one order. */
  diary = {
    ...{ cycles: [], looks: [], waivers: [], incidents: [], depths: [], excuses: [] },
    ...{ agreed: [], approvals: [], upsets: [], cutOver: [] },
  };
  ticks = 0;

  constructor(world, { store, folder }) {
    Object.assign(this, { world, store, folder, resources: resourcesOver(world, store) });
    this.path = join(folder, 'lakeproof.yaml');
  }

  async start() {
    const { world, store } = this;
    this.migration = (await store.decisions.open('sales', world.now)).id;
    for (const lead of world.leads) await this.addLead(lead);
    this.note('agreed', { config: structuredClone(world.config) });
    await this.askGate();
  }

  note(list, line) {
    const noted = { ...line, tick: ++this.ticks };
    this.diary[list].push(noted);
    return noted;
  }

  signature(person = [...this.world.leads][0]) {
    return { person, reason: 'Agreed', at: this.world.now };
  }

  dayAfter(days) {
    return calendarDay(this.world.now + days * DAY, this.world.config.schedule.timezone);
  }

  /** Loading is slow, so it is done only after an edit. */
  readConfig() {
    const { config, isConfigBroken } = this.world;
    const text = isConfigBroken ? 'compare: [' : textOf(config);
    if (text === this.text) return;
    this.text = text;
    writeFileSync(this.path, text);
    this.file ??= new ConfigFile(this.path);
    this.settings = gateSettingsOf(this.file);
    if (Boolean(this.settings.problem) !== isConfigBroken)
      throw new Error(`Unexpected config: ${this.settings.problem}`);
    if (isConfigBroken || isDeepStrictEqual(config, this.lastLoaded)) return;
    this.lastLoaded = structuredClone(config);
    this.note('upsets', { isForAll: true });
  }

  /** Always by the true clock. */
  async askGate() {
    this.readConfig();
    this.status = await this.store.decisions.recordGate(this.migration, this.settings, this.world.now);
    return this.status;
  }

  /** As the activity `planTables` does. `skew` is by how much this cycle's clock is wrong. */
  async begin({ only = undefined, skew = 0 } = {}) {
    await this.finish();
    this.readConfig();
    const { world, store, migration } = this;
    const ref = { migration, cycle: this.diary.cycles.length + 1, only };
    const [earlier, ledger] = [await store.cycles.harvestsUpTo(ref), await store.cycles.ledger(migration)];
    const plan = this.settings.problem
      ? failedPlan(this.settings.problem)
      : await planCycle(this.file.loaded, this.resources, signal, earlier, { asOf: world.businessDate }, ledger);
    await savePlan(ref, { at: world.now + skew, full: only !== undefined, config: this.file.loaded }, plan, store);
    const { full, batches } = await store.cycles.progress(ref);
    const answering = [...world.tables.values()].filter(({ id }) => !world.silent.has(connectionOf(id)));
    const cycle = this.note('cycles', {
      ...{ number: ref.cycle, at: world.now, zone: this.lastLoaded.schedule.timezone, asOf: world.businessDate },
      ...{ isMisdated: skew !== 0, isPartial: only !== undefined, isFull: full, isRecorded: false },
      config: world.isConfigBroken ? undefined : this.lastLoaded,
      tables: answering.map(({ id, parent, isView }) => ({ id, parent, isView })),
      silent: MARTS.filter((mart) => world.silent.has(mart)),
    });
    const pending = [];
    for (let batch = 0; batch < batches; batch++) pending.push(...(await store.cycles.pending(ref, batch)));
    this.running = { ref, cycle, skew, pending };
    // The survey alone has shown that these cannot be read.
    for (const work of pending.filter(({ pair }) => pair.settled)) this.look(work);
  }

  /** Looks at the true rows. It takes the place of the cycle's earlier look at that table. */
  look({ pair }, { isUnread = false, isWaiting = false } = {}) {
    const { cycle } = this.running;
    const [source, target, where] = [refId(pair.source), refId(pair.target), pair.rules.where?.source];
    const found = pair.settled || isUnread ? undefined : this.world.compare(source, target, where, cycle.asOf);
    const isShallow = !pair.rules.checks.includes('rows');
    this.diary.looks = this.diary.looks.filter((look) => look.cycle !== cycle || look.id !== pair.id);
    return this.note('looks', {
      ...{ id: pair.id, cycle, source, target, where, isShallow, isWaiting, isUnread: !found, isFull: cycle.isFull },
      isQuiet: found?.rows === 0,
      // Without the rows, only a wrong count shows.
      differences: found?.differences.filter(({ kind }) => !isShallow || kind === 'missing') ?? [],
    });
  }

  /** Compares one table of the running cycle. With `mayWait`, differences are first taken for late rows. */
  async compare(work, { mayWait = false } = {}) {
    const { ref, pending } = this.running;
    const look = this.look(work);
    if (mayWait && look.differences.length > 0) {
      this.look(work, { isWaiting: true });
      return this.store.cycles.noteWaiting(ref, work.position);
    }
    pending.splice(pending.indexOf(work), 1);
    await this.store.cycles.saveOutcome(ref, work.position, outcomeOf(work, look));
  }

  /** Records the running cycle, if there is one. If its worker `isLost`, the tables that are left stay unread. */
  async finish({ isLost = false } = {}) {
    if (!this.running) return;
    const { ref, cycle, skew, pending } = this.running;
    for (const work of [...pending]) isLost ? this.look(work, { isUnread: true }) : await this.compare(work);
    await this.store.cycles.record(ref, this.world.now + skew);
    Object.assign(cycle, { isRecorded: true, recordedTick: ++this.ticks });
    this.running = undefined;
  }

  async cycle(options?) {
    await this.begin(options);
    await this.finish();
  }

  /** Plans as `lakeproof check` does, with another config of the same name. */
  async check(compare) {
    const path = join(this.folder, 'quick.yaml');
    writeFileSync(path, textOf({ compare }));
    await planCycle(loadConfig(path), this.resources, signal, undefined, { asOf: this.world.businessDate });
  }

  async acceptConfig() {
    const { config } = this.status;
    if (this.settings.problem) return false;
    await this.store.configVersions.accept(this.migration, config.number, this.settings.outline, this.signature());
    return this.note('agreed', { config: this.lastLoaded });
  }

  async acceptDepth() {
    const ids = await this.store.decisions.accept(this.migration, '*', this.signature());
    for (const id of ids)
      this.note('depths', { look: this.diary.looks.findLast((look) => look.id === id && look.cycle.isRecorded) });
    return ids.length > 0;
  }

  async openFindings() {
    const findings = await this.store.findings.list(this.migration, this.dayAfter(0));
    return findings.filter(({ state, unwaivable }) => ['new', 'open', 'regressed'].includes(state) && !unwaivable);
  }

  /** An engineer proposes it, and a lead accepts it. */
  async waive({ id: finding, table: id, kind, lastSeen }, terms) {
    const { store, migration, world } = this;
    const proposal = { finding, owner: 'engineer', ...terms };
    const { id: number } = await store.waivers.propose(migration, proposal, this.signature('engineer'));
    await store.waivers.accept(migration, number, this.signature().person, world.now, { today: this.dayAfter(0) });
    const look = this.diary.looks.find((own) => own.id === id && own.cycle.number === lastSeen.cycle);
    this.note('upsets', { id });
    return this.note('waivers', { number, look, kind, ...terms });
  }

  async revokeWaiver(waiver) {
    await this.store.waivers.revoke(this.migration, waiver.number, this.signature());
    waiver.isRevoked = true;
    return this.note('upsets', { id: waiver.look.id });
  }

  async acceptIncidents() {
    for (const { table: id, cycles } of await this.store.decisions.acceptIncident(
      this.migration,
      '*',
      this.signature(),
    )) {
      const looks = this.diary.looks.filter((look) => look.id === id && cycles.includes(look.cycle.number));
      this.note('incidents', { looks });
      this.note('upsets', { id });
    }
    return true;
  }

  /** The diary takes the entry as the lead was shown it. */
  async excuse({ id, source, target, trouble }) {
    await this.store.decisions.excuse(this.migration, { tables: id, exact: true }, this.signature(), {
      settings: this.settings,
    });
    for (const earlier of this.diary.excuses.filter((excuse) => excuse.id === id)) earlier.isRevoked = true;
    this.note('upsets', { id });
    return this.note('excuses', { id, source, target, saw: trouble });
  }

  async revokeExcuse(excuse) {
    await this.store.decisions.revokeExcuse(this.migration, { tables: excuse.id, exact: true }, this.signature(), {
      settings: this.settings,
    });
    excuse.isRevoked = true;
    return this.note('upsets', { id: excuse.id });
  }

  decision(wave) {
    return wave === undefined ? this.status : this.status.waves.get(wave);
  }

  /** Returns the cutover, if this approval has completed one. */
  async approve(person, wave) {
    const { covers, accounts } = this.decision(wave);
    const vote = { ...this.signature(person), wave, groups: [LEADS[person]] };
    const wasReady = this.decision(wave).gate.ready;
    this.status = await this.store.decisions.approve(this.migration, this.settings, vote);
    if (wasReady && !this.status.isRepeat) this.note('approvals', { person, group: LEADS[person], wave, covers });
    if (this.decision(wave).approvedAt === undefined) return undefined;
    const tables = accounts.filter(({ id }) => covers.includes(id));
    return { wave, covers, tables, isLast: this.status.phase === 'approved' };
  }

  async reject(wave) {
    await this.store.decisions.reject(this.migration, this.settings, { ...this.signature(), wave });
    return this.note('upsets', wave === undefined ? { isForAll: true } : { wave });
  }

  async addLead(name) {
    await this.store.users.add({ name, role: 'lead', groups: [LEADS[name]] }, { by: 'owner', at: this.world.now });
    this.world.leads.add(name);
  }

  async removeLead(person) {
    await this.store.users.remove(person, { by: 'owner', at: this.world.now });
    this.world.leads.delete(person);
    this.note('upsets', { person });
  }
}
