import { readingOf } from '../catalog/column-pairs.ts';
import { TableLookup } from '../catalog/lookup.ts';
import { type ConnectionView, refId } from '../catalog/pairing.ts';
import { planPairs, templateGlob } from '../catalog/plan-pairs.ts';
import { SIDES } from '../catalog/rules.ts';
import { type Reading, type Table, tableId } from '../catalog/table.ts';
import type { Config } from '../config/load.ts';
import { type Harvested, withSharedOptions } from './harvest.ts';

/** A table or a query that the config compares, or a source that it names in vain. */
export type UsedTable = { id: string; connection: string } & (
  | { subject: Table | string; reading: Reading }
  | { subject?: undefined; problem: string }
);

/** On the connections that were harvested. */
export function usedTables(config: Config, harvested: Map<string, Harvested>): UsedTable[] {
  const views = [...config.connections].map(([name, { location }]): [string, ConnectionView] => [
    name,
    { ...harvested.get(name), location, remembered: { source: [], target: [] } },
  ]);
  const used: UsedTable[] = [];
  for (const planned of planPairs(config.entries, new Map(views)).pairs) {
    const pair = withSharedOptions(planned, config);
    for (const side of SIDES) {
      const { connection, table } = pair[side];
      const query = pair.rules.query?.[side];
      const id = query === undefined ? refId(pair[side]) : `${refId(pair[side])} (query)`;
      const subject = query ?? table;
      if (subject) used.push({ id, connection, subject, reading: readingOf(pair, side) });
      else if (side === 'source' && pair.settled) used.push({ id, connection, problem: pair.settled.message });
    }
  }
  // Without its mart, a lake's tables are known only by the config's names.
  for (const { source, target, rules } of config.entries) {
    const lake = target && harvested.get(target.connection)?.harvest;
    if (!lake || harvested.get(source.connection)?.harvest) continue;
    const { connection } = target;
    const reading = { expectedColumns: [], csv: rules.csv };
    for (const subject of new TableLookup(lake.tables, lake.defaultSchema).matching(templateGlob(target)))
      used.push({ id: tableId(connection, subject), connection, subject, reading });
  }
  const reached = used.filter(({ connection }) => harvested.get(connection)?.harvest);
  const keyOf = ({ id, subject }: UsedTable): string => (typeof subject === 'string' ? `${id} ${subject}` : id);
  return [...new Map(reached.map((table) => [keyOf(table), table])).values()];
}
