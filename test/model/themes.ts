/*
 * A history draws on only two or three themes. With every kind of step at once the gate would hardly ever be ready,
 * and the steps that belong together would hardly ever meet. A step that is listed twice is twice as likely.
 */
import { WAVES, wildcardEntry } from './world.ts';

const DAY = 'a day and its cycle';
const BAD_NIGHT = 'a bad load, its cycle and a repair';
const EXCLUDE = 'an exclude is added or undone';
const CHILD = 'a table becomes a child, or stops being one';
const twice = (step) => [step, step];

/** In every history. */
export const USUAL = [...twice(DAY), ...twice(DAY), 'a lead accepts the config'];

/** `setUp` changes the world before the migration starts. An `opening` is a run of steps that chance would seldom find. */
export const THEMES = {
  waivers: { steps: ['damage', 'a repair, and other damage', ...twice('a default waiver'), 'a waiver is revoked'] },
  ceilings: { steps: ['damage', 'a repair, and other damage', 'repair', ...twice('a waiver with a ceiling')] },
  incidents: {
    steps: [BAD_NIGHT, 'another cycle on the same day', 'a lead accepts an incident'],
  },
  excuses: { steps: ['damage', 'repair', ...twice('a lead excuses'), 'an excuse is revoked'] },
  running: { steps: ['damage', 'repair', ...twice('a cycle that is left running'), 'the running cycle ends'] },
  outages: { steps: ['an outage begins or ends', 'a lead excuses', 'a partial cycle'] },
  silentMart: {
    steps: ['an outage begins or ends', 'an entry is removed'],
    setUp(world, { chance }) {
      world.silent.add('crm');
      if (world.config.compare.length === 1 && chance(0.5)) world.config.compare.push(wildcardEntry('crm.public.*'));
    },
  },
  clocks: { steps: ['a cycle under a clock that is far ahead', 'a cycle under a clock that is far behind'] },
  pauses: { steps: ['days without a cycle', 'a partial cycle'] },
  zones: {
    steps: [...twice('the time zone is edited'), ...twice('some hours and a cycle'), 'another cycle on the same day'],
    setUp({ config }) {
      config.schedule.timezone = 'Pacific/Pago_Pago';
    },
  },
  // A day that is wrongly counted shows only while the streak is still short.
  longStreak: {
    setUp({ config }) {
      config.cutover.min_days = 5;
    },
  },
  shortStreak: {
    setUp({ config }) {
      Object.assign(config.cutover, { clean_cycles: 1, min_days: 1 });
    },
  },
  filters: { steps: ['a filter is added or removed', 'another cycle on the same day'] },
  businessDates: {
    steps: ['the business date freezes or thaws', 'a quiet day and its cycle'],
    setUp({ config }, { pick }) {
      config.compare[0].where = pick(['day <= :as_of', 'day = :as_of']);
    },
  },
  monthEnd: {
    steps: ['days without a cycle'],
    setUp({ config }) {
      config.cutover.span = ['month_end'];
    },
  },
  tables: {
    steps: ['a table is created', 'a table is dropped', 'check runs with another config of the same name'],
  },
  lostTables: { steps: ['a table is dropped', 'a table is dropped from the lake', 'a lead excuses'] },
  views: { steps: ['a view takes the place of a table', 'damage'] },
  families: {
    steps: [CHILD, EXCLUDE],
    setUp(world) {
      if (!world.tables.has('mart.public.offers')) world.create('mart.public.offers', 'mart.public.orders');
    },
  },
  coverage: {
    steps: ['a table is created', 'an entry is added', 'a lead excuses'],
    setUp({ config }) {
      config.cutover.full_coverage = true;
    },
  },
  entries: { steps: ['an entry is added', 'an entry is removed', 'the entries are reordered'] },
  targets: { steps: ['a second target is added above the first', 'a target is corrected', 'an entry is removed'] },
  depth: { steps: ['the check of the rows is dropped or restored', 'a lead accepts the depth'] },
  edits: {
    steps: ['the gate is made easier or harder', 'the config breaks or is mended', EXCLUDE],
  },
  approvals: { steps: [...twice('a lead approves'), 'a lead approves'] },
  people: { steps: [...twice('a lead approves'), 'a lead rejects', 'a lead is removed, or comes back'] },
  waves: {
    steps: twice('all the leads approve a wave'),
    setUp({ config }, { pick }) {
      config.cutover.waves = pick(WAVES);
    },
  },

  longPause: { opening: [DAY, 'days without a cycle', 'the business date freezes or thaws', DAY] },
  twoBadNights: { opening: [DAY, DAY, BAD_NIGHT, BAD_NIGHT, DAY, 'a lead accepts an incident'] },
  waivedThenIdle: { opening: ['damage', DAY, 'a default waiver', 'days without a cycle'] },
  waivedThenCorrected: {
    opening: ['damage', 'damage', 'damage', DAY, 'a waiver with a ceiling', 'a target is corrected', DAY],
  },
  excusedThenDamaged: { opening: [DAY, 'a lead excuses', 'a lead excuses', BAD_NIGHT, DAY] },
  excusedThenCorrected: { opening: [DAY, 'a lead excuses', 'a lead excuses', 'a target is corrected', DAY] },
  excludedThenDropped: { opening: [DAY, EXCLUDE, DAY, 'a table is dropped', EXCLUDE, DAY] },
  newTableUnderOldClock: {
    opening: [
      DAY,
      DAY,
      'a table is created',
      'a cycle under a clock that is far behind',
      'another cycle on the same day',
    ],
  },
  childForAWhile: {
    opening: [DAY, CHILD, DAY, 'an entry is removed', 'a lead accepts the config', CHILD, DAY],
    setUp({ config }) {
      config.compare = [wildcardEntry('mart.public.*'), { source: 'mart.public.orders', target: 'lake.public.orders' }];
    },
  },
};
