import { STARTERS, startServers } from '../services/setup.ts';
import { JAVA_SERVERS } from './java-servers.ts';

const javaStarters = Object.fromEntries(JAVA_SERVERS.map(({ name, start }) => [name, start]));

// The Java servers come first, since they are the slowest to install and to start.
export default (project) => startServers(project, { ...javaStarters, ...STARTERS });
