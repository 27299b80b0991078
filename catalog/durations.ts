const NANOSECONDS: [RegExp, bigint][] = [
  [/^(ns|nanoseconds?)$/, 1n],
  [/^(us|µs|microseconds?)$/, 1_000n],
  [/^(ms|milliseconds?)$/, 1_000_000n],
  [/^(s|secs?|seconds?)$/, 1_000_000_000n],
  [/^(m|mins?|minutes?)$/, 60_000_000_000n],
  [/^(h|hours?)$/, 3_600_000_000_000n],
  [/^(d|days?)$/, 86_400_000_000_000n],
  [/^(w|weeks?)$/, 604_800_000_000_000n],
];

/** Reads "1ms", "2.5 s" or "8d" as nanoseconds. */
export function parseDuration(text: string): bigint | undefined {
  const [, whole, fraction = '', unit = ''] = /^(\d{1,18})(?:\.(\d{1,18}))?\s*(\D+)$/.exec(text.trim()) ?? [];
  const size = NANOSECONDS.find(([names]) => names.test(unit.toLowerCase()))?.[1];
  if (whole === undefined || size === undefined) return undefined;
  return (BigInt(whole + fraction) * size) / 10n ** BigInt(fraction.length);
}
