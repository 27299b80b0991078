import type { Row } from '../engine.ts';
import type { Channel } from '../proof/channel.ts';
import { spellingsOf } from '../proof/constants.ts';
import { allRows, type Select } from '../sql/select.ts';
import type { JdbcDialect } from './dialect.ts';
import type { Server } from './server.ts';
import { type JdbcSession, type Statement, unlessRefused } from './session.ts';

/** Selects constants through the same dialect, driver and readers as a snapshot does rows. */
export function channelOn(session: JdbcSession, { profile, types }: Server, dialect: JdbcDialect): Channel {
  const read = (select: Select, readers: Statement['readers']): Promise<Row[] | undefined> =>
    unlessRefused(session.read({ sql: dialect.render(select), isHarmless: true, readers }));
  return {
    dialect,
    select: (select) => read(select, (fields) => types.readers(fields)),
    async fetch(column, constants) {
      const sent = constants.map((sql) => dialect.sent({ value: { sql, column }, peer: column.type }));
      const select = { ...allRows(dialect.oneRow), columns: sent.map(({ sql }) => sql) };
      return (await read(select, () => sent.map(({ reader }) => reader)))?.[0];
    },
    spellings(text, column) {
      const own = profile.constant?.(text, column, dialect);
      return [...(own === undefined ? [] : [own]), ...spellingsOf(text, column, dialect)];
    },
    isSameText: (first, second) => `{fn CONCAT(${first}, ']')} = {fn CONCAT(${second}, ']')}`,
  };
}
