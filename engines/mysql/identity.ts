import type { Table } from '../../catalog/table.ts';
import type { Identity } from '../identity.ts';
import { identifyByNames } from '../named-relations.ts';
import { mysqlDialect } from './dialect.ts';
import type { MysqlSession } from './session.ts';

/**
 * MariaDB has no `server_uuid`, and a copy of MySQL's data folder keeps it. The upper bits of UUID_SHORT are the
 * server's id and the second of its start, which tell apart two machines made from one image.
 */
export const SERVER = 'SELECT DATABASE(), @@lower_case_table_names, @@hostname, @@port, @@datadir, UUID_SHORT() >> 24';

export async function identifyInMysql(session: MysqlSession, subject: Table | string): Promise<Identity> {
  const [[database, foldsNames, ...server] = []] = await session.rows(SERVER);
  const { literal } = mysqlDialect;
  return identifyByNames(subject, {
    place: JSON.stringify(server),
    dialect: 'mysql',
    defaultSchema: database ?? '',
    find: async ({ schema: written, name }, home) => {
      if (written === undefined && /^dual$/i.test(name)) return undefined;
      const schema = written ?? home;
      const [view] = await session.rows(`SELECT view_definition FROM information_schema.views
        WHERE table_schema = ${literal(schema)} AND table_name = ${literal(name)}`);
      const id = JSON.stringify([schema, name]);
      return { id: foldsNames === '0' ? id : id.toLowerCase(), schema, viewSql: view && (view[0] ?? '') };
    },
  });
}
