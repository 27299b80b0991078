import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { connect } from 'node:net';
import { delimiter } from 'node:path';
import { findJava } from '../../../engines/jdbc/java.ts';
import { launch } from '../../services/servers.ts';

/** Runs a small database's own server until its port answers, in a deliberately odd zone. */
export async function launchJava(home, jars, port, words) {
  mkdirSync(home);
  const flags = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-Duser.timezone=Asia/Kathmandu'];
  const probe = async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect').finally(() => socket.destroy());
  };
  return launch(await findJava(), [...flags, '-cp', jars.join(delimiter), ...words], {
    cwd: home,
    log: `${home}.log`,
    probe,
  });
}
