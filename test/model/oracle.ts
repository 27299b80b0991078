/* Judges by the diary of what truly happened, as docs/gate.md and docs/findings.md say. It shares no code with the gate. */
import { isDeepStrictEqual } from 'node:util';
import { askedOf, fits, isLoosened, martOf, scopeOf } from './oracle-scope.ts';

const DAY = 86_400_000;
const MAX_AGE = 4 * DAY;
const HOURS_EAST = { UTC: 0, 'Pacific/Kiritimati': 14, 'Pacific/Pago_Pago': -11 };
const TROUBLES = ['none', 'unverified', 'different'];

const dayOf = ({ at, zone }) => new Date(at + HOURS_EAST[zone] * 3_600_000).toISOString().slice(0, 10);
const isSamePair = (a, b) => a.source === b.source && a.target === b.target;
const isSameRules = (a, b) => isSamePair(a, b) && a.where === b.where && a.isShallow === b.isShallow;
const total = (differences) => differences.reduce((sum, { size }) => sum + size, 0);

/** Whether one waiver covers all the differences of its kind in a look. */
function covers(diary, waiver, look, day) {
  const ofKind = ({ differences }) => differences.filter(({ kind }) => kind === waiver.kind);
  const [seen, found] = [ofKind(waiver.look), ofKind(look)];
  const isBetween = (own) => look.tick < own.tick && own.tick < waiver.look.tick;
  const wasFixedSince = diary.looks.some(
    (own) => isBetween(own) && isSameRules(own, look) && !own.isUnread && !own.isQuiet && !own.differences.length,
  );
  if (!isSamePair(waiver.look, look) || look.isShallow || day > waiver.until || wasFixedSince) return false;
  if (!waiver.maxRows) return found.every(({ what }) => seen.some((own) => own.what === what));
  return found.length <= waiver.maxRows && total(found) <= Math.ceil((total(seen) * waiver.maxRows) / seen.length);
}

function troubleIn(
  diary,
  look,
  { day = look && dayOf(look.cycle), waivers = diary.waivers.filter((own) => !own.isRevoked) } = {},
) {
  if (!look || look.isUnread) return 'unverified';
  const isWaived = ({ kind }) => waivers.some((waiver) => waiver.kind === kind && covers(diary, waiver, look, day));
  if (look.isWaiting || !look.differences.every(isWaived)) return 'different';
  const isAccepted = diary.depths.some(
    (depth) => isSameRules(depth.look, look) && depth.tick < (look.cycle.recordedTick ?? Infinity),
  );
  return look.isShallow && !isAccepted ? 'unverified' : 'none';
}

/** What the streak of one comparison lacks, if anything. */
function lackOf(diary, pair, { cutover }, now) {
  let [streak, lastFull] = [[], undefined];
  for (const look of diary.looks.filter((own) => isSamePair(own, pair) && own.cycle.isRecorded && !own.isUnread)) {
    const trouble = troubleIn(diary, look);
    const isIncident = diary.incidents.some(
      ({ looks }) => looks.includes(look) && looks.every(({ cycle }) => dayOf(cycle) === dayOf(look.cycle)),
    );
    if (trouble === 'different' && isIncident) lastFull = undefined;
    else if (trouble === 'different' || !isSameRules(look, pair)) [streak, lastFull] = [[], undefined];
    else if (trouble === 'none' && !look.isQuiet) {
      streak.push(look.cycle);
      if (look.isFull) lastFull = look.cycle.at;
    }
  }
  const isDated = pair.where?.includes(':as_of');
  const isNewDay = (last, next) =>
    [last.zone, next.zone].every((zone) => dayOf({ ...next, zone }) > dayOf({ ...last, zone })) &&
    (!isDated || next.asOf > last.asOf);
  const days = [];
  for (const cycle of streak) if (!cycle.isMisdated && (!days.length || isNewDay(days.at(-1), cycle))) days.push(cycle);
  const spansMonthEnd = (next, place) => {
    const last = days[place - 1] ?? streak[0];
    const monthEnd = dayOf({ at: Date.UTC(dayOf(last).slice(0, 4), dayOf(last).slice(5, 7), 0), zone: 'UTC' });
    return dayOf(next) > monthEnd && next.at - last.at < 36 * DAY && (!isDated || days.at(-1).asOf >= monthEnd);
  };
  const { asOf } = diary.looks.findLast((own) => isSamePair(own, pair) && own.cycle.isRecorded).cycle;
  if (streak.length < cutover.clean_cycles) return 'clean cycles';
  if (days.length < cutover.min_days) return 'clean days';
  if (cutover.span.length && !days.some(spansMonthEnd)) return 'the end of a month';
  if (!(now.at - lastFull < MAX_AGE)) return 'a recent full read';
  return isDated && asOf < dayOf({ ...now, at: now.at - MAX_AGE }) ? 'a recent business date' : undefined;
}

/** Why the tables that fit the globs must not be cut over now. */
export function objections(diary, { config, isConfigBroken, now: at }, globs = ['*']) {
  const now = { at, zone: config.schedule.timezone };
  const survey = diary.cycles.findLast((cycle) => cycle.config);
  if (isConfigBroken || isLoosened(diary, config)) return ['the config is broken, or looser than was agreed'];
  if (!isDeepStrictEqual(config.compare, survey?.config.compare)) return ['no cycle has run this config'];
  const { owed, unlisted } = scopeOf(diary);
  const since = diary.cycles.findLast((cycle) => cycle.isRecorded && !cycle.isPartial)?.tick ?? Infinity;
  const belongs = (id) => globs.some((glob) => fits(glob, id) || fits(id, glob));
  const troubleOf = (pair) => {
    const own = diary.looks.filter((look) => isSamePair(look, pair) && look.tick > since);
    const running = own.filter(({ cycle }) => !cycle.isRecorded).map((look) => troubleIn(diary, look));
    const recorded = troubleIn(
      diary,
      own.findLast(({ cycle }) => cycle.isRecorded),
      { day: dayOf(now) },
    );
    return TROUBLES.findLast((trouble) => [recorded, ...running].includes(trouble));
  };
  const isCutOver = (pair) => diary.cutOver.some((own) => isSamePair(own, pair));
  const excusesOf = (source) => diary.excuses.filter((excuse) => excuse.source === source && !excuse.isRevoked);
  const isExcused = (pair) =>
    excusesOf(pair.source).some(({ target = pair.target, saw, tick }) => {
      const later = diary.looks.filter((look) => isSamePair(look, pair) && look.cycle.recordedTick > tick);
      const troubles = [
        troubleOf(pair),
        ...later.map((look) => troubleIn(diary, look, diary)).filter((own) => own === 'different'),
      ];
      return target === pair.target && troubles.every((own) => TROUBLES.indexOf(own) <= TROUBLES.indexOf(saw));
    });
  const open = [...owed.values()].flatMap(({ pairs }) => pairs).filter((pair) => !isCutOver(pair));
  const owing = open.filter((pair) => !isExcused(pair));
  const isRetired = (mart) =>
    diary.cutOver.some(({ source }) => martOf(source) === mart) && !owing.some(({ source }) => martOf(source) === mart);
  const isAnswered = ({ id, parent, isView }) =>
    owed.has(id) || isView || (parent && !askedOf(config, parent, survey.tables).isExcluded);
  const uncovered = [
    ...survey.tables.filter((table) => !isAnswered(table)).map(({ id }) => id),
    ...survey.silent.map((mart) => `${mart}.*`),
  ];
  const unseen = [
    ...[...unlisted].filter((glob) => !isRetired(martOf(glob))),
    ...(config.cutover.full_coverage ? uncovered : []),
  ];
  const everNamed = diary.cycles.flatMap((cycle) => [
    ...cycle.tables.map(({ id }) => id),
    ...cycle.silent.map((mart) => `${mart}.*`),
    ...(cycle.config?.compare.map(({ source }) => source) ?? []),
  ]);

  const found = [];
  for (const pair of owing.filter(({ source }) => belongs(source))) {
    const lack = troubleOf(pair) === 'none' ? lackOf(diary, pair, config, now) : 'a clean latest cycle';
    if (lack) found.push(`${pair.source} → ${pair.target} lacks ${lack}`);
  }
  for (const [id, { pairs, most, isFree }] of [...owed].filter(([id]) => belongs(id))) {
    const answered = [...pairs, ...diary.cutOver.filter(({ source }) => source === id), ...excusesOf(id)];
    if (!isFree && new Set(answered.map(({ target }) => target)).size < most) found.push(`${id} has dropped out`);
  }
  for (const id of unseen.filter(belongs)) if (!excusesOf(id).length) found.push(`${id} is out of sight`);
  for (const glob of globs)
    if (!everNamed.some((id) => fits(glob, id) || fits(id, glob))) found.push(`${glob} is nothing`);
  const isAnyClean = diary.looks.some(
    (look) => look.tick > since && belongs(look.source) && troubleIn(diary, look) === 'none',
  );
  return isAnyClean || diary.cutOver.length ? found : [...found, 'nothing is clean'];
}

/** Whether enough leads have approved these tables, each after the last thing that should have ended an approval. */
export function isSigned(diary, { config }, { wave, covers: tables }) {
  const ends = (approval, upset) =>
    upset.isForAll ||
    upset.person === approval.person ||
    approval.covers.includes(upset.id) ||
    (upset.wave && upset.wave === (wave ?? upset.wave));
  const isExcusedAsDifferent = (look) => diary.excuses.some(({ id, saw }) => id === look.id && saw === 'different');
  const differences = diary.looks
    .filter((look) => troubleIn(diary, look, diary) === 'different' && !isExcusedAsDifferent(look))
    .map(({ id, cycle }) => ({ id, tick: cycle.recordedTick }));
  const standing = diary.approvals
    .filter((approval) => approval.wave === wave && tables.every((id) => approval.covers.includes(id)))
    .filter(
      (approval) =>
        ![...diary.upsets, ...differences].some((upset) => upset.tick > approval.tick && ends(approval, upset)),
    );
  const { approvals } = config.cutover;
  if (Array.isArray(approvals))
    return approvals.every((group) => standing.some((approval) => approval.group === group));
  return new Set(standing.map(({ person }) => person)).size >= approvals;
}
