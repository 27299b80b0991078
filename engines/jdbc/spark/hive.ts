import type { Rendering } from '../../sql/values.ts';
import type { Sent } from '../dialect.ts';
import type { Profile } from '../profile.ts';
import { HiveFamilyDialect } from './family.ts';
import { asString, concat } from './spelling.ts';

class HiveDialect extends HiveFamilyDialect {
  override sent(rendering: Rendering): Sent {
    const sent = super.sent(rendering);
    const { kind } = rendering.value.column.type;
    // The driver gives no bytes, and passes days through the Julian calendar.
    if (kind === 'binary') return { sql: concat("'\\\\x'", `lower(hex(${sent.sql}))`), reader: 'text' };
    return kind === 'date' || kind === 'timestamp' ? { ...sent, sql: asString(sent.sql) } : sent;
  }
}

/** Hive's own server. Its rows are streamed. */
export const hive: Profile = {
  name: 'hive',
  urls: /^jdbc:hive2:/i,
  product: /hive/i,
  sqlDialect: 'hive',
  dialect: () => new HiveDialect('hive'),
  setup: [
    // Each column would be called `table.column`.
    'SET hive.resultset.use.unique.column.names = false',
    // A count would come from the metastore's statistics, which may be stale.
    'SET hive.compute.query.using.stats = false',
  ],
  systemSchemas: /^sys$/,
};
