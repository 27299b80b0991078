import { parseDuration } from '../catalog/durations.ts';
import { CHECKS } from '../catalog/rules.ts';

/** A config as a list of settings, each under its path. It holds no credentials. */
export type Outline = { path: string[]; value: string }[];

export interface ConfigChange {
  /** Such as `compare.mart.orders.columns.amount.tolerance`. */
  setting: string;
  before?: string;
  after?: string;
  loosens: boolean;
}

type Loosens = (before: string | undefined, after: string | undefined) => boolean;

const never: Loosens = () => false;
const whenLower: Loosens = (before, after) => Number(after ?? 0) < Number(before ?? 0);
const whenHigher: Loosens = (before, after) => whenLower(after, before);
const whenAltered: Loosens = (before) => before !== undefined && before !== 'false';
const whenAlteredOrOff: Loosens = (before, after) => whenAltered(before, after) || after === 'false';
const whenAnyGone: Loosens = (before = '[]', after = '[]') =>
  (JSON.parse(before) as string[]).some((item) => !JSON.parse(after).includes(item));
const ALL_CHECKS = JSON.stringify(CHECKS);

const GATE_KEYS: Record<string, Loosens> = {
  clean_cycles: whenLower,
  min_days: whenLower,
  approvals: whenLower,
  watch_days: whenLower,
  max_age_hours: whenHigher,
  groups: whenAnyGone,
  span: whenAnyGone,
  // Each table faces the same gate, whatever its wave.
  waves: never,
};

/** A key that is not listed counts as a loosening option, so that a new one can never slip through. */
const ENTRY_KEYS: Record<string, Loosens> = {
  source: (_, after) => after === undefined,
  checks: (before = ALL_CHECKS, after = ALL_CHECKS) => whenAnyGone(before, after),
  // These restart the table's streak, or only change how the same rows are read.
  ...Object.fromEntries(['target', 'key', 'strategy', 'ranges', 'slices'].map((key) => [key, never])),
  // So does another location, but one that pins a table's version stops looking at its present.
  location: (_, after = '') => /[?&]version\./.test(after),
  // It only ends warnings.
  lake_columns: never,
  // These only add checks, unless `false` takes back a wildcard's.
  ...Object.fromEntries(
    ['totals', 'group_by', 'sample', 'loads', 'rules', 'foreign_keys', 'validity', 'ready'].map((key) => [
      key,
      whenAlteredOrOff,
    ]),
  ),
};

function sizeOf(tolerance: string): [unit: string, size: number] {
  if (tolerance.endsWith('%')) return ['%', Number.parseFloat(tolerance)];
  return Number.isNaN(Number(tolerance)) ? ['time', Number(parseDuration(tolerance))] : ['', Number(tolerance)];
}

function loosens(path: string[], before: string | undefined, after: string | undefined, remaining: Outline): boolean {
  const [section = '', second = '', third = ''] = path;
  if (section === 'schedule') return second === 'full_every' && whenHigher(before, after);
  if (section === 'cutover') return (GATE_KEYS[second] ?? whenAltered)(before, after);
  if (section === 'pii') return (second === 'categories' ? whenAltered : whenAnyGone)(before, after);
  if (section === 'lake_rules') return whenAltered(before, after) && !(second === 'severity' && after === 'error');
  if (section === 'lake_columns') return false;
  if (section === 'order') return isReordered(before, after);
  const known = ['compare', 'connections'].includes(section) ? ENTRY_KEYS[third] : undefined;
  const isRenaming = path.at(-1) === 'target' && path.at(-3) === 'columns';
  if (known === never || isRenaming) return false;
  if (
    after === undefined &&
    !['source', 'location'].includes(third) &&
    remaining.some((other) => standsBehind(other.path, path))
  )
    return true;
  if (known) return known(before, after);
  if (path.at(-1) === 'references') return before !== undefined || after === 'false';
  if (after === undefined || after === 'false') return false;
  if (!path.some((part) => /tolerance$|^lag$/.test(part))) return true;
  if (before === undefined) return sizeOf(after)[1] !== 0;
  const was = sizeOf(before);
  const is = sizeOf(after);
  return was[0] !== is[0] || !(is[1] <= was[1]);
}

/** A lake is a connection that is only ever a target, and any other is a mart. */
function rolesIn(outline: Outline): Map<string, 'mart' | 'lake'> {
  const connectionsAs = (side: string): Set<string | undefined> =>
    new Set(
      outline
        .filter(({ path }) => path.length === 3 && path[0] === 'compare' && path[2] === side)
        .map(({ value }) => value.split('.')[0]),
    );
  const sources = connectionsAs('source');
  const targets = connectionsAs('target');
  const names = outline.flatMap(({ path: [section, name = ''] }) => (section === 'connections' ? name : []));
  return new Map(names.map((name) => [name, targets.has(name) && !sources.has(name) ? 'lake' : 'mart']));
}

/** Some rules hold for every mart, or every lake. An edit that costs a connection its role frees it from them. */
function lostRoles(before: Outline, after: Outline): ConfigChange[] {
  const isSet = (setting: string): boolean =>
    after.some(({ path, value }) => path.join('.') === setting && value !== 'false' && value !== '[]');
  const hasRules = {
    mart: isSet('cutover.full_coverage'),
    lake: isSet('pii.masked_in_lake') || isSet('pii.absent_in_lake'),
  };
  const roles = rolesIn(after);
  return [...rolesIn(before)]
    .filter(([name, role]) => hasRules[role] && roles.get(name) !== role)
    .map(([name, role]) => ({
      setting: `connections.${name}.role`,
      before: role,
      after: roles.get(name),
      loosens: true,
    }));
}

/** Without its own setting, a table or column falls back on a wider one for the same option, which may be looser. */
function standsBehind(wider: string[], path: string[]): boolean {
  const optionOf = (own: string[]): string => own.slice(/^(source|target)$/.test(own.at(-1) ?? '') ? -2 : -1).join('.');
  return (
    optionOf(wider) === optionOf(path) &&
    (wider[0] !== 'compare' || wider.some((part) => part === 'types' || /[*?]/.test(part)))
  );
}

/** Later entries override earlier ones. */
function isReordered(before = '[]', after = '[]'): boolean {
  const was = JSON.parse(before) as string[];
  const is = JSON.parse(after) as string[];
  return was.filter((id) => is.includes(id)).join() !== is.filter((id) => was.includes(id)).join();
}

export function configChanges(before: Outline, after: Outline): ConfigChange[] {
  const valuesOf = (outline: Outline): Map<string, string> =>
    new Map(outline.map(({ path, value }) => [JSON.stringify(path), value]));
  const was = valuesOf(before);
  const is = valuesOf(after);
  return [...new Set([...was.keys(), ...is.keys()])]
    .filter((key) => was.get(key) !== is.get(key))
    .map((key): ConfigChange => {
      const path = JSON.parse(key) as string[];
      return {
        setting: path.join('.'),
        before: was.get(key),
        after: is.get(key),
        loosens: loosens(path, was.get(key), is.get(key), after),
      };
    })
    .filter((change) => change.setting !== 'order' || change.loosens)
    .concat(lostRoles(before, after));
}

/** These change how rows are read, or what is looked at besides them, and leave a table's streak alone. */
const HARMLESS_TO_STREAKS = ['strategy', 'ranges', 'slices', 'sample', 'loads', 'lake_columns'];

/** Whether the next cycle may restart a streak or begin one. Only that cycle can tell for certain. */
export function mayBeginStreak(before: Outline, after: Outline): boolean {
  const settingsOf = (outline: Outline): Set<string> => new Set(outline.map((setting) => JSON.stringify(setting)));
  const was = settingsOf(before);
  const is = settingsOf(after);
  const lost = before.filter((setting) => !is.has(JSON.stringify(setting)));
  const gained = after.filter((setting) => !was.has(JSON.stringify(setting)) && setting.path[2] !== 'exclude');
  return [...lost, ...gained].some(
    ({ path: [section = '', , key = ''] }) =>
      ['compare', 'connections', 'types', 'columns'].includes(section) && !HARMLESS_TO_STREAKS.includes(key),
  );
}

export function configChangeText({ setting, before, after }: ConfigChange): string {
  if (before === undefined) return `${setting}: ${after} added`;
  return after === undefined ? `${setting}: ${before} removed` : `${setting}: ${before} → ${after}`;
}
