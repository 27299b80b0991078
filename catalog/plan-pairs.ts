import { digestOf } from './digest.ts';
import type { Entry } from './entry.ts';
import { withIds } from './identity.ts';
import { isWildcard, mayHideTables, TableLookup } from './lookup.ts';
import { didYouMean, groupBy, isGlob } from './names.ts';
import { type ConnectionView, type Pairing, type PlannedPair, type PlannedSide, refId } from './pairing.ts';
import { patternText, type TablePattern, type TableRef } from './rules.ts';
import type { KnownEntry } from './scope-entry.ts';
import { type Selected, selectSources } from './selection.ts';
import { type Harvest, type Table, type TableName, tableId } from './table.ts';

type Views = ReadonlyMap<string, ConnectionView>;

type Located = Pick<PlannedPair, 'target' | 'settled'>;

type Seeker = Pick<Selected, 'source' | 'target'>;

/** Decides which table is compared with which, and settles those that cannot be compared. */
export function planPairs(entries: readonly Entry[], views: Views, ledger: readonly KnownEntry[] = []): Pairing {
  const { selected, excluded, children } = selectSources(entries, views);
  const targets = new TargetFinder(views, [...selected, ...excluded]);
  const lines = selected.map((choice): Omit<PlannedPair, 'id'> => {
    const { source, rules, problem, placeholder, pattern, unreachedColumns, ownKeys } = choice;
    const located = targets.locate(choice);
    return {
      source,
      target: located.target,
      rules,
      placement: digestOf([source, located.target].map(({ connection }) => views.get(connection)?.location)),
      settled: problem ? { verdict: 'unverified', message: problem } : located.settled,
      placeholder,
      pattern,
      unreachedColumns,
      ownKeys,
    };
  });
  const pairs = withIds(lines, ledger);
  const spokenFor = [...pairs.map((pair) => pair.target), ...excluded.flatMap((left) => targets.partnersOf(left))];
  return {
    pairs,
    excluded: excluded.map(({ source, reason }) => ({ table: refId(source), reason })),
    extraTables: targets.unclaimed(entries, [...spokenFor, ...pairs.map((pair) => pair.source)]),
    excludedSources: excluded,
    children,
  };
}

function fill(template: string, source: TableName, own: string): string {
  return template.replace(/\{schema\}|\{table\}|\*/g, (mark) => {
    if (mark === '*') return own;
    return mark === '{schema}' ? source.schema : source.name;
  });
}

export function targetFor(pattern: TablePattern, source: TableName): TablePattern {
  const schema = pattern.schema === undefined ? undefined : fill(pattern.schema, source, source.schema);
  return { connection: pattern.connection, schema, name: fill(pattern.name, source, source.name) };
}

/** The glob that covers every name which a target template can produce. */
export function templateGlob(pattern: TablePattern): TablePattern {
  return targetFor(pattern, { schema: '*', name: '*' });
}

class TargetFinder {
  private readonly present = new Map<string, TableLookup>();
  private readonly remembered = new Map<string, TableLookup<TableName>>();
  /** Tables that a source has by their name, or that are sources themselves. */
  private readonly taken: Set<Table | undefined>;
  /** For each other table, the sources that it fits across punctuation. */
  private readonly suitors: Map<Table, { source: PlannedSide }[]>;

  constructor(
    private readonly views: Views,
    seekers: Seeker[],
  ) {
    for (const [connection, { harvest, remembered }] of views) {
      if (!harvest) continue;
      this.present.set(connection, new TableLookup(harvest.tables, harvest.defaultSchema));
      this.remembered.set(connection, new TableLookup(remembered.target, harvest.defaultSchema));
    }
    this.taken = new Set(seekers.flatMap((seeker) => [seeker.source.table, ...this.named(seeker)]));
    const suits = seekers.flatMap((seeker) => this.punctuated(seeker).map((table) => ({ ...seeker, table })));
    this.suitors = groupBy(suits, ({ table }) => table);
  }

  private named({ source, target }: Seeker): Table[] {
    if (!target) return [];
    const { connection, schema, name } = targetFor(target, source);
    return this.present.get(connection)?.named(schema, name) ?? [];
  }

  /** The last step for a target that is made from the source's name. A name that is written out means what it says. */
  private punctuated(seeker: Seeker): Table[] {
    const { source, target } = seeker;
    if (!target || !isWildcard(templateGlob(target)) || this.named(seeker).length > 0) return [];
    const { connection, schema, name } = targetFor(target, source);
    const found = this.present.get(connection)?.namedAcrossPunctuation(schema, name) ?? [];
    return found.filter((table) => !this.taken.has(table));
  }

  partnersOf(seeker: Seeker): TableRef[] {
    const connection = seeker.target?.connection ?? '';
    return [...this.named(seeker), ...this.punctuated(seeker)].map((table) => ({ ...table, connection }));
  }

  locate({ source, target: pattern, rules }: Selected): Located {
    const settle = (verdict: 'different' | 'unverified', message: string, target = asked): Located => ({
      target,
      settled: { verdict, message },
    });
    const wanted = pattern ? targetFor(pattern, source) : { connection: '', name: '' };
    const { connection } = wanted;
    const { harvest, problem, location } = this.views.get(connection) ?? {};
    const asked: PlannedSide = { connection, schema: wanted.schema ?? harvest?.defaultSchema ?? '', name: wanted.name };
    if (!pattern) return settle('unverified', 'This entry has no `target`, and no wildcard entry gives it one.');
    if (!harvest) return settle('unverified', problem ?? `Connection ${connection} was not read.`);
    if (rules.query?.target !== undefined) return { target: asked };

    const seeker = { source, target: pattern };
    const found = [...this.named(seeker), ...this.punctuated(seeker)];
    const [table] = found;
    if (!table) return settle(...this.absence(wanted, pattern, harvest));
    if (found.length > 1) {
      const names = found.map((candidate) => tableId(connection, candidate)).join(' and ');
      return settle('unverified', `The name fits ${names}. Name one of them exactly as \`target\`.`);
    }
    const rivals = new Set(this.suitors.get(table)?.map((suitor) => refId(suitor.source)));
    if (rivals.size > 1) {
      const names = [...rivals].join(' and ');
      return settle(
        'unverified',
        `${tableId(connection, table)} fits ${names}. Name it exactly as the \`target\` of one.`,
      );
    }
    const target = { connection, schema: table.schema, name: table.name, table };
    const samePlace = serverOf(location) === serverOf(this.views.get(source.connection)?.location);
    if (samePlace && table.schema === source.schema && table.name === source.name && source.table) {
      return settle('unverified', 'The config compares this table with itself.', target);
    }
    return table.problem ? settle('unverified', `${refId(target)}: ${table.problem}`, target) : { target };
  }

  private absence(wanted: TablePattern, pattern: TablePattern, harvest: Harvest): ['different' | 'unverified', string] {
    const name = patternText(wanted);
    const remembered = this.remembered.get(wanted.connection);
    const isGone = ({ schema, name: own }: TableName): boolean =>
      !this.present.get(wanted.connection)?.named(schema, own).length;
    const alike = remembered?.namedAcrossPunctuation(wanted.schema, wanted.name) ?? [];
    if (remembered?.named(wanted.schema, wanted.name).length || alike.some(isGone)) {
      return ['unverified', `${name} has vanished since the last cycle.`];
    }
    if (mayHideTables(harvest, wanted.schema)) {
      return ['unverified', `${name} does not exist, or the account has no SELECT grant on it.`];
    }
    const neighbours = this.present.get(wanted.connection)?.matching({ ...templateGlob(pattern), name: '*' }) ?? [];
    if (neighbours.length === 0) {
      return ['unverified', `${patternText(pattern)} matches nothing: there are no tables in that place.`];
    }
    const hint = didYouMean(
      wanted.name,
      neighbours.map((table) => table.name),
    );
    return ['different', `There is no table ${name}. Load it, or \`exclude\` the source with a reason.${hint}`];
  }

  /** Tables under a wildcard target that no source claims. */
  unclaimed(entries: readonly Entry[], claimed: readonly TableRef[]): string[] {
    const taken = new Set(claimed.map(refId));
    const ids = entries.flatMap(({ source, target }) => {
      const wholeSchema = source.name === '*' && isWildcard(source);
      if (!wholeSchema || !target || !isGlob(templateGlob(target).name)) return [];
      return (this.present.get(target.connection)?.matching(templateGlob(target)) ?? [])
        .filter((table) => table.kind === 'table' && !table.parents?.length)
        .map((table) => tableId(target.connection, table));
    });
    return [...new Set(ids)].filter((id) => !taken.has(id));
  }
}

/** Whatever the driver, one host, port and database hold the same tables. */
function serverOf(location: string | undefined): string | undefined {
  return location?.replace(/^[\w:]+\/\/(?=[^/]+:\d+\/)/, '');
}
