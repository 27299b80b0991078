/** A config as a list of settings, each under its path. It holds no credentials. */
export type Outline = { path: string[]; value: string }[];

/** These are replaced as a whole, so even an empty one has an effect. */
const REPLACED_SECTIONS = ['csv', 'statistics_tolerance', 'expression'];

export interface Option {
  /** Such as `where` for `compare.ID.where.source`, or `trim` for `types.text.trim`. */
  name: string;
  /** The path below it. */
  parts: string[];
  /** The name, glob or type that a column option is set for. */
  column?: string;
}

/** Goes by position, since a table or a column may be named like any key. */
export function optionAt(path: string[]): Option {
  const own = path[0] === 'compare' || path[0] === 'connections' ? path.slice(2) : path;
  const [name = '', ...parts] = own;
  if (name !== 'columns' && name !== 'types') return { name, parts };
  return { name: parts[1] ?? '', parts: parts.slice(2), column: parts[0] };
}

export function isReplacedSection(path: string[]): boolean {
  const { name, parts } = optionAt(path);
  return REPLACED_SECTIONS.includes(name) && parts.length === 0;
}

/** Outlines that the first release stored lack some kinds of settings. Any other has `lineage`, if only an empty one. */
export function isComplete(outline: Outline): boolean {
  return outline.some(({ path }) => path[0] === 'lineage');
}

/** What an outline could not record is taken to have been as it is in the other, so that an upgrade is no change. */
export function completed(outline: Outline, other: Outline): Outline {
  if (isComplete(outline)) return outline;
  const entries = new Set(outline.flatMap(({ path }) => (path[0] === 'compare' ? path[1] : [])));
  const isUnrecorded = ({ path }: Outline[number]): boolean =>
    ['reports', 'lineage', 'column_order', 'dotted_name'].includes(optionAt(path).name) || isReplacedSection(path);
  const lacking = other.filter(isUnrecorded).filter(({ path }) => path[0] !== 'compare' || entries.has(path[1]));
  return [...outline, ...lacking];
}
