/* Plays one seeded history, and holds the gate to the oracle after every step. */
import { setImmediate } from 'node:timers/promises';
import { Driver, unlessRefused } from './driver.ts';
import { isSigned, objections } from './oracle.ts';
import { askedOf, fits } from './oracle-scope.ts';
import { withQuickStore } from './quick-store.ts';
import { seeded } from './random.ts';
import { STEPS } from './steps.ts';
import { THEMES, USUAL } from './themes.ts';
import { LEADS, World } from './world.ts';

const STEPS_IN_A_HISTORY = 20;

/** The gate and the oracle disagree. Any other error is a crash. */
export class Counterexample extends Error {}

class History {
  log = [];
  tally = { states: 0, ready: 0, waveStates: 0, readyWaves: 0, cutovers: 0, steps: [] };

  constructor(seed, place, themes) {
    this.seed = seed;
    this.chosenThemes = themes;
    this.random = seeded(seed);
    this.world = new World(this.random);
    this.themes =
      themes ?? Array.from({ length: 2 + this.random.below(2) }, () => this.random.pick(Object.keys(THEMES)));
    for (const name of this.themes) THEMES[name].setUp?.(this.world, this.random);
    this.driver = new Driver(this.world, place);
    this.favourite = this.random.pick([
      'mart.public.orders',
      'mart.public.orders',
      'mart.public.fees',
      'crm.public.leads',
    ]);
    this.favouriteWave = this.random.pick([undefined, ...Object.keys(this.world.config.cutover.waves)]);
    const { config, tables, silent } = this.world;
    this.log.push(`${this.themes}: ${JSON.stringify({ ...config, tables: [...tables.keys()], silent: [...silent] })}`);
  }

  get isOver() {
    return this.driver.status.phase === 'approved';
  }

  fail(what) {
    throw Object.assign(new Counterexample(this.story(what)), { seed: this.seed });
  }

  story(what) {
    return [
      what,
      `Repeat it with SEED=${this.seed} HISTORIES=1${this.chosenThemes ? ` THEMES=${this.themes}` : ''}`,
      ...this.log,
    ].join('\n');
  }

  async play() {
    try {
      await this.driver.start();
      await this.wander();
      if (!this.isOver) await this.settle();
      return this.tally;
    } catch (error) {
      throw error instanceof Counterexample ? error : new Error(this.story('The history crashed.'), { cause: error });
    }
  }

  requireAgreement(wave, claim, moreTables = []) {
    const found = objections(this.driver.diary, this.world, this.world.config.cutover.waves[wave]?.concat(moreTables));
    if (found.length > 0) this.fail(`${wave ? `Wave ${wave}` : 'The whole'} ${claim}, but ${found.join('; ')}.`);
  }

  /** Safety: whatever is ready, the oracle agrees. */
  async checkGate() {
    const { gate, waves } = await this.driver.askGate();
    const open = [...waves].filter(([, { approvedAt }]) => approvedAt === undefined);
    const ready = open.filter(([, wave]) => wave.gate.ready);
    if (gate.ready) this.requireAgreement(undefined, 'is ready');
    for (const [wave] of ready) this.requireAgreement(wave, 'is ready');
    return { states: 1, ready: Number(gate.ready), waveStates: open.length, readyWaves: ready.length };
  }

  /** Safety: a cutover has its proof and its signatures. */
  async approve(person, wave) {
    const { driver, world } = this;
    if (driver.decision(wave).approvedAt !== undefined) return;
    const cutover = await driver.approve(person, wave);
    if (!cutover) return;
    this.log.push(`(${person} completes the cutover of ${wave ?? 'the whole'})`);
    const sources = cutover.tables.map(({ source }) => source);
    this.requireAgreement(cutover.isLast ? undefined : wave, 'is cut over', sources);
    if (!isSigned(driver.diary, world, cutover)) this.fail('The cutover lacks approvals that still count.');
    for (const { source, target } of cutover.tables) driver.note('cutOver', { source, target });
    this.tally.cutovers++;
  }

  async wander() {
    const { random, tally } = this;
    const kinds = [...USUAL, ...this.themes.flatMap((name) => THEMES[name].steps ?? [])];
    // Most trouble is only of interest to a gate that would otherwise be ready.
    const warmUp = Array(random.below(3)).fill('a day and its cycle');
    const opening = [...(this.themes.map((name) => THEMES[name].opening).find(Boolean) ?? warmUp)];
    while (tally.steps.length < STEPS_IN_A_HISTORY && !this.isOver) {
      const kind = opening.shift() ?? random.pick(kinds);
      // Two decisions are never made in the same instant.
      this.world.now += 1000;
      const did = await unlessRefused(() => STEPS[kind](this));
      if (!did) continue;
      this.log.push(did === true ? kind : `${kind}: ${did}`);
      tally.steps.push(kind);
      if (this.isOver) return;
      for (const [name, more] of Object.entries(await this.checkGate())) tally[name] += more;
    }
  }

  /** By the docs, an excuse is for a pattern with no table, and for what is neither compared, excluded nor covered. */
  needsExcuse({ source, target }) {
    const { config, tables } = this.world;
    const { pairs, isExcluded, isCovered } = askedOf(config, source, [...tables.values()]);
    if (source.endsWith('*')) return ![...tables.values()].some(({ id, isView }) => !isView && fits(source, id));
    if (!tables.has(source)) return !isExcluded;
    const settled = this.driver.status.ledger.filter(({ state, isCutOver }) => state === 'excused' || isCutOver);
    // A parent that is filtered, excused or cut over proves nothing about a table that has become its child.
    const isOpen = (pair) => !settled.some((own) => own.source === pair.source && own.target === pair.target);
    const readers = isCovered ? askedOf(config, tables.get(source).parent, [...tables.values()]).pairs : [];
    return (
      !isExcluded &&
      !readers.some((pair) => !pair.where && isOpen(pair)) &&
      !pairs.some((pair) => pair.target === target)
    );
  }

  /** Liveness: once all is repaired, enough faithful days open the gate, and the leads can cut over. */
  async settle() {
    const { world, driver } = this;
    this.log.push('all is repaired');
    await driver.finish();
    Object.assign(world, { isConfigBroken: false, isDateFrozen: false, silent: new Set() });
    for (const id of world.tables.keys()) world.reload(id);
    for (const lead of Object.keys(LEADS)) if (!world.leads.has(lead)) await driver.addLead(lead);
    // A migration with nothing left to compare is rightly never ready.
    if (!world.tables.has('mart.public.items')) world.create('mart.public.items');
    const isAsked = (id) => {
      const { pairs, isNamed } = askedOf(world.config, id, [...world.tables.values()]);
      return isNamed || (pairs.length > 0 && !world.tables.get(id).isView);
    };
    if (![...world.tables.keys()].some(isAsked))
      world.config.compare.push({ source: 'mart.public.items', target: 'lake.public.items' });
    await driver.askGate();
    await unlessRefused(() => driver.acceptConfig());

    const { clean_cycles, min_days, span } = world.config.cutover;
    // One cycle to show a depth that a lead then accepts, and up to `full_every` more for a full read.
    const enough = 2 + Math.max(clean_cycles, min_days, world.config.schedule.full_every) + 3 * span.length;
    for (let day = 1; day === 1 || !driver.status.gate.ready; day++) {
      if (day > enough) this.fail(`The gate stays shut: ${driver.status.gate.blockers.join('; ')}.`);
      if (day === 4 && span.length > 0) world.skipToMonthEnd();
      world.night();
      await driver.cycle();
      this.log.push('a faithful day');
      await this.checkGate();
      const isDepthNew = day === 1 && (await driver.acceptDepth());
      const due = driver.status.ledger.filter((account) => account.state === 'unproved' && this.needsExcuse(account));
      for (const account of due) await driver.excuse(account);
      if (due.length > 0) this.log.push(`a lead excuses ${due.map(({ id }) => id)}`);
      if (isDepthNew || due.length > 0) await this.checkGate();
    }
    for (const lead of world.leads) await this.approve(lead, undefined);
    if (!this.isOver) this.fail('All the leads have approved, and the migration is not.');
  }
}

/** Throws a `Counterexample` at the first disagreement. Otherwise it returns what each history was made of. */
export function play(seeds, themes?) {
  return withQuickStore(async (place) => {
    const tallies = [];
    for (const seed of seeds) {
      tallies.push(await new History(seed, place, themes).play());
      place.empty();
      // SQLite's results are freed only between turns of the event loop.
      await setImmediate();
    }
    return tallies;
  });
}
