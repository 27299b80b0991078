import { setTimeout } from 'node:timers/promises';
import type { Logger } from 'pino';
import { messageOf } from '../../engines/errors.ts';
import type { Service } from '../service.ts';

const TICK_MS = 1000;
/** The clock, an edit or another process can change a gate while nobody reads it. */
const TICKS_BETWEEN_OWN_READS = 60;

/** Records what reads have found out about the gates, since they write nothing themselves. Its last turn is at the stop. */
export async function runGateTimer(service: Service, log: Logger, signal: AbortSignal): Promise<void> {
  for (let tick = 1; !signal.aborted; tick++) {
    await setTimeout(TICK_MS, undefined, { signal }).catch(() => undefined);
    for (const { loaded } of service.configs.all) {
      try {
        if (tick % TICKS_BETWEEN_OWN_READS === 0 && (await service.hasStarted(loaded.name)))
          await service.read(loaded.name, (context) => context.gateStatus());
        await service.recordGateIfDue(loaded.name);
      } catch (error) {
        log.warn({ migration: loaded.name }, `The gate could not be recorded: ${messageOf(error)}`);
      }
      if (signal.aborted) continue;
      await service.announceSchedule(loaded.name).catch((error: unknown) => {
        log.warn({ migration: loaded.name }, `The workflow could not be told of the schedule: ${messageOf(error)}`);
      });
    }
  }
}
