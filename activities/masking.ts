import { Masker } from '../store/masking.ts';

/** Masks every column that was not found harmless, and in the others any value that is itself personal. */
export async function maskerFor(visible: string[], secret: string): Promise<Masker> {
  const { personalPartOf } = await import('../catalog/pii/by-value.ts');
  return new Masker(new Set(visible), (text) => personalPartOf(text) !== undefined, secret);
}
