const SQL_SERVER = 'jdbc:sqlserver://host:1433;databaseName=db;user=name;password=secret';
const ORACLE = 'jdbc:oracle:thin:name/secret@//host:1521/service';
const DB2 = 'jdbc:db2://host:50000/db:user=name;password=secret;';
const TERADATA = 'jdbc:teradata://host/DATABASE=db,USER=name,PASSWORD=secret';
const HIVE = 'jdbc:hive2://host:10000/db';

/** By the schemes that other tools, such as SQLAlchemy, give the databases that are reached through JDBC. */
const FORMS = new Map(
  Object.entries({
    oracle: ORACLE,
    mssql: SQL_SERVER,
    sqlserver: SQL_SERVER,
    db2: DB2,
    ibm_db_sa: DB2,
    teradata: TERADATA,
    teradatasql: TERADATA,
    netezza: 'jdbc:netezza://host:5480/db;user=name;password=secret',
    redshift: 'jdbc:redshift://host:5439/db?user=name&password=secret',
    snowflake: 'jdbc:snowflake://account.snowflakecomputing.com/?db=db&user=name&password=secret',
    vertica: 'jdbc:vertica://host:5433/db?user=name&password=secret',
    hive: HIVE,
    hive2: HIVE,
    spark: HIVE,
    databricks: 'jdbc:databricks://host:443;httpPath=path;AuthMech=3;UID=token;PWD=secret',
  }),
);

/** SQL*Plus's `name/secret@host:1521/service`, which could pass for a path. */
const ORACLE_LOGIN = /^\w[\w$#]*\/.+@(\/\/|\(|[\w.-]+:\d)/;

/** An example of the JDBC URL that is to be given in place of an address, if it is that of such a database. */
export function jdbcFormOf(address: string): string | undefined {
  const [, scheme = ''] = /^(\w+)(?:\+\w+)?:/.exec(address) ?? [];
  return FORMS.get(scheme.toLowerCase()) ?? (ORACLE_LOGIN.test(address) ? ORACLE : undefined);
}
