import { plural } from '../../cutover/wording.ts';
import { asSample, tryChangeMarks, trySharing } from '../diagnosis/examining.ts';
import { no, type ServerFacts, yes } from '../diagnosis/facts.ts';
import type { Engine, Examiner } from '../engine.ts';
import type { Pool } from '../pool.ts';
import type { PostgresSession } from './session.ts';

const ROLES = `SELECT rolname FROM pg_catalog.pg_roles
  WHERE pg_has_role(oid, 'USAGE') AND rolname <> current_user ORDER BY 1`;

const READABLE = `SELECT nspname, count(*),
    count(*) FILTER (WHERE has_schema_privilege(n.oid, 'USAGE') AND has_table_privilege(c.oid, 'SELECT'))
  FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = relnamespace
  WHERE relkind IN ('r', 'p', 'f', 'v', 'm') AND nspname !~ '^pg_' AND nspname <> 'information_schema'
  GROUP BY 1 ORDER BY 1`;

export function postgresExaminer(engine: Engine, pool: Pool<PostgresSession>): Examiner {
  return {
    client: async () => ({ driver: 'pg, built in' }),
    server: (signal) => pool.use(serverFacts, signal),
    pin: (request) => engine.pin(asSample(request)),
    async reading(snapshot, { subject }) {
      const isForeign = typeof subject !== 'string' && subject.foreign;
      return {
        snapshot: isForeign ? no('the rows of a foreign table are on another server') : yes('repeatable read'),
        changeMarks: await tryChangeMarks(snapshot, 'only a plain table on one server has them'),
        sharing: await trySharing(snapshot, 'only the snapshot of a plain table on one server can be shared'),
      };
    },
    constant: (text, { type }) => (type.kind === 'binary' ? `decode('${text.slice(2)}', 'hex')` : undefined),
  };
}

async function serverFacts(session: PostgresSession): Promise<ServerFacts> {
  const hasPolicies = session.version >= 9.5;
  await session.begin();
  const [[version, isSuperuser, bypassesPolicies] = []] = await session.rows(
    `SELECT current_setting('server_version'), rolsuper, ${hasPolicies ? 'rolbypassrls' : 'false'}
      FROM pg_catalog.pg_roles WHERE rolname = current_user`,
  );
  const roles = isSuperuser === 't' ? [] : await session.rows(ROLES);
  const schemas = await session.rows(READABLE);
  return {
    product: 'PostgreSQL',
    version: version ?? '',
    grants: [
      ...(isSuperuser === 't' ? ['SUPERUSER'] : []),
      ...(bypassesPolicies === 't' ? ['BYPASSRLS'] : []),
      ...roles.map(([role]) => `the role ${role}`),
      ...schemas.map(
        ([schema, all, readable]) => `SELECT on ${readable} of ${plural(Number(all), 'table')} in ${schema}`,
      ),
    ],
    rowSecurity: yes(hasPolicies ? 'a policy that would hide rows fails the reading' : 'this version has none'),
  };
}
