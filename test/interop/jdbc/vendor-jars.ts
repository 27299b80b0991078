import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fromMaven } from '../../services/programs.ts';

/** The vendor's driver whose name starts so. */
export async function vendorJar(start) {
  const folder = await fromMaven('vendor-drivers-2', [
    'com.oracle.database.jdbc:ojdbc11:23.7.0.25.01',
    'com.microsoft.sqlserver:mssql-jdbc:13.4.0.jre11',
    'com.teradata.jdbc:terajdbc:20.00.00.43',
    'com.amazon.redshift:redshift-jdbc42:2.1.0.32',
    'net.snowflake:snowflake-jdbc:4.3.3',
    'com.databricks:databricks-jdbc:3.4.5',
    'com.ibm.db2:jcc:12.1.0.0',
  ]);
  return join(
    folder,
    readdirSync(folder).find((name) => name.startsWith(start)),
  );
}
