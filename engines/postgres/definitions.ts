import { allRows, type Select } from '../sql/select.ts';

/** Objects from 16384 on came after `initdb`. Only compiled, immutable code is trusted, such as that of citext. */
const OWN_OBJECTS = `WITH untrusted AS (SELECT p.oid FROM pg_catalog.pg_proc p
    JOIN pg_catalog.pg_language l ON l.oid = prolang WHERE provolatile <> 'i' OR lanname NOT IN ('c', 'internal'))
  SELECT oprname::text, CASE WHEN oprname ~ '^(=|<>|[<>]=?|!?~~[*]?)$' THEN 'always' ELSE 'named' END
    FROM pg_catalog.pg_operator WHERE oid >= 16384 AND oprcode::oid IN (SELECT oid FROM untrusted)
  UNION SELECT 'cast', CASE castcontext WHEN 'i' THEN 'always' ELSE 'cast' END
    FROM pg_catalog.pg_cast WHERE oid >= 16384 AND castfunc IN (SELECT oid FROM untrusted)
  UNION SELECT typname::text, 'type' FROM pg_catalog.pg_type WHERE oid >= 16384 AND typtype = 'd'`;

export const DEFINITIONS: Select = {
  ...allRows(`(${OWN_OBJECTS}) own (object, used)`),
  columns: ['object', 'used'],
  orderBy: ['object'],
};
