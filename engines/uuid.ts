/** Writes the 32 hex digits of a UUID in their usual groups. */
export function dashedUuid(digits: string): string {
  return digits.replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
