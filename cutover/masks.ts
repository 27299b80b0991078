/** Whether the text is what masking makes of a value: its shape, and a hash. */
export function isMask(text: string): boolean {
  return /^[Aa9 -/:-@[-`{-~\t\n]*…?#[0-9a-f]{8}$/.test(text);
}
