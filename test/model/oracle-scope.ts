/* What a migration owes, as docs/scope.md has it. Like the rest of the oracle, it imports nothing from the product. */

/** The model's globs all end in their only `*`. */
export const fits = (glob, id) => (glob.endsWith('*') ? id.startsWith(glob.slice(0, -1)) : id === glob);
export const martOf = (id) => id.split('.')[0];
const nameOf = (id) => id.split('.')[2];

/** What the config asks for one table: some comparisons, or none because it is excluded or read through its parent. */
export function askedOf(config, id, tables) {
  const wildcard = config.compare.find(({ source }) => source !== id && fits(source, id));
  const named = config.compare.filter(({ source }) => source === id);
  const parent = tables.find((table) => table.id === id)?.parent;
  const isExcluded = !named.length && wildcard?.exclude?.[nameOf(id)] !== undefined;
  const isCovered = !named.length && Boolean(parent) && askedOf(config, parent, tables).pairs.length > 0;
  const entries = named.length || !wildcard || isExcluded || isCovered ? named : [wildcard];
  const pairs = entries
    .map((entry) => ({ ...wildcard, ...entry }))
    .map(({ target, where, checks }) => ({
      source: id,
      target: target.replace('{table}', nameOf(id)),
      where,
      isShallow: Boolean(checks),
    }));
  return { pairs, isExcluded, isCovered, isNamed: named.length > 0 };
}

/** Whether the config asks for less than the last one that a lead had agreed to by then. */
export function isLoosened({ agreed }, config, tick = Infinity) {
  const was = agreed.findLast((line) => line.tick < tick).config;
  const sources = ({ compare }) => compare.map(({ source }) => source);
  const order = (one, other) => [...new Set(sources(one))].filter((source) => sources(other).includes(source)).join();
  const copies = (own, source) => sources(own).filter((other) => other === source).length;
  const blinds = ({ compare }) =>
    compare.flatMap(({ source, where = [], exclude = {} }) =>
      [where, Object.keys(exclude)].flat().map((what) => `${source} ${what}`),
    );
  return (
    blinds(config).some((blind) => !blinds(was).includes(blind)) ||
    sources(was).some((source) => copies(config, source) < copies(was, source)) ||
    order(was, config) !== order(config, was) ||
    ['clean_cycles', 'min_days', 'full_coverage'].some((key) => config.cutover[key] < was.cutover[key])
  );
}

/** Every table that has been in scope, with the most comparisons that it ever had, and the places that are out of sight. */
export function scopeOf(diary) {
  const [owed, unlisted] = [new Map(), new Set()];
  for (const { config, tables, silent, tick } of diary.cycles.filter((cycle) => cycle.config)) {
    for (const id of new Set([...owed.keys(), ...tables.map((table) => table.id)])) {
      const [before, table, asked] = [owed.get(id), tables.find((own) => own.id === id), askedOf(config, id, tables)];
      const isTable = table && !table.isView;
      const wasHidden = isTable && !table.parent && [...unlisted].some((glob) => nameOf(glob) && fits(glob, id));
      if (!before && !wasHidden && !asked.isNamed && !(isTable && (asked.pairs.length || asked.isExcluded))) continue;
      // What needed no proof when it was last a table in sight needs none now.
      if (before?.wasFreed && !asked.isNamed && !isTable) continue;
      const isAgreed =
        (asked.isExcluded && !isLoosened(diary, config, tick)) || (before?.isAgreed && !asked.pairs.length);
      const done = diary.cutOver.filter((pair) => pair.source === id && pair.tick < tick);
      const most = Math.max(1, before?.most ?? 0, new Set([...asked.pairs, ...done].map(({ target }) => target)).size);
      const wasFreed = isAgreed || asked.isCovered;
      owed.set(id, { pairs: asked.pairs, most, isAgreed, wasFreed, isFree: wasFreed || asked.isExcluded });
    }
    for (const glob of unlisted) if (!silent.includes(martOf(glob))) unlisted.delete(glob);
    for (const mart of silent) {
      const globs = config.compare.map(({ source }) => source).filter((source) => martOf(source) === mart);
      for (const glob of globs.length ? globs : [`${mart}.*`]) if (!owed.has(glob)) unlisted.add(glob);
    }
  }
  return { owed, unlisted };
}
