import { parseDuration } from '../catalog/durations.ts';
import { mayOverlap } from '../catalog/names.ts';
import { CHECKS } from '../catalog/rules.ts';
import { completed, isReplacedSection, type Outline, optionAt } from './outline.ts';
import { type Holder, type Replacement, replacements } from './replacements.ts';

export type { Outline };

export interface ConfigChange {
  /** Such as `compare.mart.orders.columns.amount.tolerance`. */
  setting: string;
  before?: string;
  after?: string;
  loosens: boolean;
}

interface Edit {
  path: string[];
  before?: string;
  after?: string;
}

type Loosens = (before: string | undefined, after: string | undefined) => boolean;

const never: Loosens = () => false;
const whenLower: Loosens = (before, after) => Number(after ?? 0) < Number(before ?? 0);
const whenHigher: Loosens = (before, after) => whenLower(after, before);
const whenAltered: Loosens = (before) => before !== undefined && before !== 'false';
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
  dotted_name: whenAltered,
  checks: (before = ALL_CHECKS, after = ALL_CHECKS) => whenAnyGone(before, after),
  // These restart the table's streak, or only change how the same rows are read.
  ...Object.fromEntries(['target', 'key', 'strategy', 'ranges', 'slices'].map((key) => [key, never])),
  // So does another location, but one that pins a table's version stops looking at its present.
  location: (_, after = '') => /[?&]version\./.test(after),
  // It only ends warnings.
  lake_columns: never,
};

/** These only add a check, unless they alter one or take it back. */
const CHECK_KEYS = ['totals', 'group_by', 'sample', 'loads', 'rules', 'foreign_keys', 'validity', 'ready'];

/** For any other option `false` is a value like the rest, such as a filter that no row passes. */
const OFF_WHEN_FALSE = ['ignore', 'trim', 'ignore_case', 'empty_is_null', 'encoding', 'lag'];

const AMOUNTS = ['tolerance', 'statistics_tolerance', 'lag'];

function sizeOf(tolerance: string): [unit: string, size: number] {
  if (tolerance.endsWith('%')) return ['%', Number.parseFloat(tolerance)];
  return Number.isNaN(Number(tolerance)) ? ['time', Number(parseDuration(tolerance))] : ['', Number(tolerance)];
}

function loosens(edit: Edit, earlier: Outline, remaining: Outline): boolean {
  const { path, before, after } = edit;
  const [section = '', second = ''] = path;
  if (section === 'schedule') return second === 'full_every' && whenHigher(before, after);
  if (section === 'cutover') return (GATE_KEYS[second] ?? whenAltered)(before, after);
  if (section === 'pii') return (second === 'categories' ? whenAltered : whenAnyGone)(before, after);
  if (section === 'lake_rules') return whenAltered(before, after) && !(second === 'severity' && after === 'error');
  if (section === 'reports' || section === 'lineage') return whenAnyGone(before, after);
  if (isOrder(path)) return isReordered(before, after);
  const { name } = optionAt(path);
  if (CHECK_KEYS.includes(name)) return weakensCheck(edit, earlier);
  return ENTRY_KEYS[name]?.(before, after) ?? loosensOption(edit, earlier, remaining);
}

function weakensCheck({ path, before, after }: Edit, earlier: Outline): boolean {
  const { name, parts } = optionAt(path);
  const isSwitch = parts.length === 0;
  if (isSwitch && after === 'false') return true;
  // Each item of these lists is a check by itself.
  if (name === 'rules' || parts[0] === 'expect') return before !== undefined && before !== '[]';
  if (before !== undefined) return !(isSwitch && before === 'false');
  // A part that is added to a check, such as a sample's `allow`, alters that check.
  const isPartOfIt = (other: string[]): boolean => other.length > 3 && other[1] === path[1] && other[2] === name;
  return earlier.some((other) => isPartOfIt(other.path));
}

function loosensOption({ path, before, after }: Edit, earlier: Outline, remaining: Outline): boolean {
  if (after === undefined && remaining.some((other) => standsBehind(other.path, path))) return true;
  const { name, column = '' } = optionAt(path);
  if (name === 'references') {
    const isInherited = ({ path: other, value }: Outline[number]): boolean =>
      standsBehind(other, path) &&
      ![after, 'false'].includes(value) &&
      mayOverlap(optionAt(other).column ?? '', column);
    return before !== undefined || after === 'false' || earlier.some(isInherited);
  }
  const isOff = isReplacedSection(path) || (after === 'false' && OFF_WHEN_FALSE.includes(name));
  if (after === undefined || isOff) return false;
  if (!AMOUNTS.includes(name)) return true;
  if (before === undefined) return sizeOf(after)[1] !== 0;
  const was = sizeOf(before);
  const is = sizeOf(after);
  return was[0] !== is[0] || !(is[1] <= was[1]);
}

/** What tables lose by taking a key from another entry, judged as if one entry had been edited so. */
function lossesBy({ key, before, after, edited }: Replacement): ConfigChange[] {
  const moved = ({ settings }: Holder): Outline =>
    settings.map(({ path, value }) => ({ path: ['compare', edited, key, ...path.slice(3).map(bareRule)], value }));
  const shown = (value: string | undefined, { entry }: Holder): string | undefined =>
    value === undefined || entry === edited ? value : `${value} (from ${entry})`;
  const was = moved(before);
  const is = moved(after);
  // A file that is read in another way may show fewer rows.
  return editsBetween(was, is)
    .filter((edit) => key === 'csv' || loosens(edit, was, is))
    .map((edit) => ({
      setting: edit.path.join('.'),
      before: shown(edit.before, before),
      after: shown(edit.after, after),
      loosens: true,
    }));
}

/** A wildcard's rules are marked as optional, but a copy in a table's own entry is the same rule. */
const bareRule = (rule: string): string => rule.replace(/,"optional":true}$/, '}');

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
  const optionOf = (own: string[]): string => {
    const { name, parts, column } = optionAt(own);
    return column === undefined ? [name, ...parts].join('.') : name;
  };
  return (
    optionOf(wider) === optionOf(path) &&
    (wider[0] !== 'compare' || wider.some((part) => part === 'types' || /[*?]/.test(part)))
  );
}

const isOrder = (path: string[]): boolean => ['order', 'column_order'].includes(optionAt(path).name);

/** Later entries override earlier ones, and so do later globs over columns. */
function isReordered(before = '[]', after = '[]'): boolean {
  const was = JSON.parse(before) as string[];
  const is = JSON.parse(after) as string[];
  return was.filter((id) => is.includes(id)).join() !== is.filter((id) => was.includes(id)).join();
}

function editsBetween(before: Outline, after: Outline): Edit[] {
  const valuesOf = (outline: Outline): Map<string, string> =>
    new Map(outline.map(({ path, value }) => [JSON.stringify(path), value]));
  const was = valuesOf(before);
  const is = valuesOf(after);
  return [...new Set([...was.keys(), ...is.keys()])]
    .filter((key) => was.get(key) !== is.get(key))
    .map((key) => ({ path: JSON.parse(key), before: was.get(key), after: is.get(key) }));
}

export function configChanges(before: Outline, after: Outline): ConfigChange[] {
  const was = completed(before, after);
  const is = completed(after, before);
  const changes = editsBetween(was, is)
    .filter((edit) => !isOrder(edit.path) || isReordered(edit.before, edit.after))
    .map((edit) => ({
      setting: edit.path.join('.'),
      before: edit.before,
      after: edit.after,
      loosens: loosens(edit, was, is),
    }));
  if (changes.length === 0) return [];
  const losses = replacements(was, is, (key) => ENTRY_KEYS[key] !== never).flatMap(lossesBy);
  const lost = new Map(losses.map((loss) => [loss.setting, loss]));
  return [...changes.filter(({ setting }) => !lost.has(setting)), ...lost.values(), ...lostRoles(was, is)];
}

/** These change how rows are read, or what is looked at besides them, and leave a table's streak alone. */
const HARMLESS_TO_STREAKS = ['strategy', 'ranges', 'slices', 'sample', 'loads', 'lake_columns'];

/** Whether the next cycle may restart a streak or begin one. Only that cycle can tell for certain. */
export function mayBeginStreak(before: Outline, after: Outline): boolean {
  const settingsOf = (outline: Outline): Set<string> => new Set(outline.map((setting) => JSON.stringify(setting)));
  const was = settingsOf(completed(before, after));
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
