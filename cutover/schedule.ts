export type NextRun = (after: number) => number | undefined;

/** A cycle that began this shortly before a scheduled moment stands for it: clocks differ. */
const SLACK_MS = 60_000;
const MOST_COUNTED = 1000;

/** When the next cycle is due: now, if any scheduled moment has passed since the last began, however many have. */
export function nextCycleAt(nextRun: NextRun, lastBegun: number | undefined, now: number): number | undefined {
  const missed = lastBegun !== undefined && (nextRun(lastBegun + SLACK_MS) ?? Infinity) <= now;
  return missed ? now : nextRun(now);
}

/** How many scheduled cycles did not run between two that did. */
export function missedBetween(nextRun: NextRun, lastBegun: number | undefined, now: number): number {
  if (lastBegun === undefined) return 0;
  let passed = 0;
  for (
    let at = nextRun(lastBegun + SLACK_MS);
    at !== undefined && at <= now && passed <= MOST_COUNTED;
    at = nextRun(at)
  )
    passed++;
  return Math.max(0, passed - 1);
}
