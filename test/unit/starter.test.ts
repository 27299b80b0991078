import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, relative } from 'node:path';
import { parseEnv } from 'node:util';
import { beforeEach, expect, it } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../../config/load.ts';
import { writeStarter } from '../../config/starter.ts';

let folder: string;

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'lakeproof-'));
  return () => rmSync(folder, { recursive: true });
});

/** The connections as they were written, once the config has loaded. */
function init(mart, more = {}) {
  const file = join(folder, 'lakeproof.yaml');
  writeStarter(file, { name: 'sales', mart, lake: 'lake', ...more });
  loadConfig(file);
  return parse(readFileSync(file, 'utf8')).connections;
}

it.each([
  'jdbc:oracle:thin:reader/tiger@//edw:1521/dw',
  'jdbc:oracle:thin:reader/"it\'s@#"@edw:1521/sales.db',
  "jdbc:sqlserver://edw;databaseName=dw;user=reader;password={it's;a\\n}}}",
  'jdbc:db2://edw:50000/dw:user=reader;password=tiger;',
  'jdbc:teradata://edw/DATABASE=dw,USER=reader,PASSWORD=tiger',
  'jdbc:redshift://edw:5439/dw?user=reader&password=tiger',
  'jdbc:snowflake://edw.example/?db=dw&token=tiger',
  'jdbc:databricks://edw:443;httpPath=sql/1;AuthMech=3;UID=token;PWD=tiger',
])('init keeps %s in .env, letter for letter', (url) => {
  expect(init(url).mart).toEqual({ type: 'jdbc', url: '${MART_URL}', driver: './drivers/' });
  expect(parseEnv(readFileSync(join(folder, '.env'), 'utf8'))).toEqual({ MART_URL: url });
  expect(existsSync(join(folder, 'drivers'))).toBe(true);
});

it('a JDBC URL without a credential stays in the config, with its driver as the config’s folder sees it', () => {
  const url = 'jdbc:hive2://spark:10000/gold';
  const drivers = [relative('.', join(folder, 'lib/hive.jar'))];
  expect(init('mart.duckdb', { lake: url, drivers }).lake).toEqual({ type: 'jdbc', url, driver: './lib/hive.jar' });
  expect(readdirSync(folder)).toEqual(['lakeproof.yaml']);
});

it.each([
  ['jdbc:postgresql://edw/dw', 'postgres'],
  ['jdbc:mysql://edw/dw', 'mysql'],
  ['jdbc:mariadb://edw/dw', 'mysql'],
  ['jdbc:trino://edw/hive', 'trino'],
])('%s gives the type %s, unless there is a driver', (url, type) => {
  expect(init(url).mart).toEqual({ type, url });
  expect(init(url, { drivers: ['/a.jar', '/b'] }).mart).toEqual({ type: 'jdbc', url, driver: ['/a.jar', '/b'] });
});

it.each([
  ['redshift://reader:tiger@edw/dw', 'jdbc:redshift://host'],
  ['redshift+psycopg2://reader:tiger@edw/dw', 'jdbc:redshift://host'],
  ['Oracle://reader:tiger@edw/dw', 'jdbc:oracle:thin:'],
  ['oracle:thin:reader/tiger@//edw/dw', 'jdbc:oracle:thin:'],
  ['reader/tiger@edw:1521/dw', 'jdbc:oracle:thin:'],
  ['mssql+pyodbc://reader:tiger@edw/sales.db', 'jdbc:sqlserver://host'],
  ['informix://reader:tiger@edw/dw', 'a JDBC URL'],
  ['Server=edw;Uid=reader;Pwd=tiger', 'a JDBC URL'],
  ['jdbc:mysql:loadbalance://a,b/dw?password=tiger', 'With --driver'],
  ['jdbc:tiger', 'must be a JDBC URL'],
  ['jdbc:sqlserver://edw;password=\'`"tiger', 'quotes that .env cannot hold'],
  ['postgres://reader:tiger@edw/dw', 'only for a URL that starts with jdbc:', ['a.jar']],
])('init refuses %s, without its password', (url, hint, drivers?) => {
  expect(() => init(url, { drivers })).toThrow(hint);
  expect(() => init(url, { drivers })).not.toThrow('tiger');
  expect(readdirSync(folder)).toEqual([]);
});
