import { once } from 'node:events';
import { mkdtempSync, readdirSync } from 'node:fs';
import { connect } from 'node:net';
import { delimiter, join } from 'node:path';
import getPort from 'get-port';
import { findJava } from '../../../engines/jdbc/java.ts';
import { fromMaven } from '../../services/programs.ts';
import { launch } from '../../services/servers.ts';
import { services } from '../../support/marts.ts';

/** What Spark's jars lack of Hive 2.3. */
const PARTS = ['service', 'service-rpc', 'llap-common', 'llap-client', 'exec'].map(
  (name) => `org.apache.hive:hive-${name}:2.3.10`,
);
const OPENED = ['java.lang', 'java.net', 'java.nio', 'java.util', 'java.util.concurrent.atomic'];

/** A real HiveServer2, which runs its MapReduce jobs in its own process. */
export async function startHive() {
  const { driver } = services.spark;
  const shared = readdirSync(driver).filter((name) => !/^(spark-|hive-service-rpc)/.test(name));
  const jars = [...shared.map((name) => join(driver, name)), join(await fromMaven('hive-server-2.3.10', PARTS), '*')];
  const home = mkdtempSync(join(services.folder, 'hive-'));
  const port = await getPort({ host: '127.0.0.1' });
  const properties = {
    'user.timezone': 'UTC',
    'file.encoding': 'UTF-8',
    'java.io.tmpdir': home,
    'javax.jdo.option.ConnectionURL': 'jdbc:derby:memory:metastore;create=true',
    'datanucleus.schema.autoCreateAll': true,
    'datanucleus.connectionPoolingType': 'HikariCP',
    'hive.metastore.schema.verification': false,
    'hive.metastore.warehouse.dir': join(home, 'warehouse'),
    'hive.exec.scratchdir': join(home, 'scratch'),
    'hive.exec.submit.local.task.via.child': false,
    'hive.cbo.enable': false,
    'hive.support.concurrency': true,
    'hive.txn.manager': 'org.apache.hadoop.hive.ql.lockmgr.DbTxnManager',
    'hive.server2.thrift.bind.host': '127.0.0.1',
    'hive.server2.thrift.port': port,
    'hive.server2.webui.port': 0,
    'hive.server2.enable.doAs': false,
    'hive.server2.logging.operation.enabled': false,
  };
  const words = [
    ...['-Xmx1G', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1'],
    ...OPENED.map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`),
    ...Object.entries(properties).map(([name, value]) => `-D${name}=${value}`),
    ...['-cp', jars.join(delimiter), join(import.meta.dirname, 'HiveServer.java')],
  ];
  const probe = async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    socket.end();
  };
  const stop = await launch(await findJava(), words, { cwd: home, log: `${home}.log`, probe, patience: 200_000 });
  return { connection: { type: 'jdbc', url: `jdbc:hive2://127.0.0.1:${port}/default`, user: 'reader', driver }, stop };
}
