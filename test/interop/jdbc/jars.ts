import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fromMaven } from '../../services/programs.ts';

const DERBY = ['derby', 'derbyshared', 'derbytools', 'derbynet', 'derbyclient'];

/** The jars of the small databases and drivers whose names start so. One run of Maven fetches them all. */
export async function jarsNamed(start) {
  const folder = await fromMaven('jdbc-drivers-2', [
    'com.h2database:h2:2.3.232',
    'org.xerial:sqlite-jdbc:3.46.1.3',
    'org.postgresql:postgresql:42.7.15',
    'org.mariadb.jdbc:mariadb-java-client:3.5.11',
    ...DERBY.map((name) => `org.apache.derby:${name}:10.16.1.1`),
  ]);
  return readdirSync(folder)
    .filter((name) => name.startsWith(start) && name.endsWith('.jar'))
    .map((name) => join(folder, name));
}
