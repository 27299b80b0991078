import { describe } from 'vitest';
import { makeCertificate, startMysql, startMysql57 } from '../services/servers.ts';
import { services } from '../support/marts.ts';
import { triesChangeMarks } from '../support/mysql-marks.ts';

describe.skipIf(!services.mysql)("MySQL's change marks", () =>
  triesChangeMarks((folder) => startMysql(folder), { canStopLog: true }),
);

describe.skipIf(!services.mysql)("MySQL 5.7's change marks", () =>
  triesChangeMarks((folder) => startMysql57(folder, makeCertificate(folder)), { query: '?useSSL=false' }),
);
