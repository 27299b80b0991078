import { describe } from 'vitest';
import { startMariadb } from '../services/servers.ts';
import { services } from '../support/marts.ts';
import { triesChangeMarks } from '../support/mysql-marks.ts';

describe.skipIf(!services.mariadb)("MariaDB's change marks", () => triesChangeMarks(startMariadb));
