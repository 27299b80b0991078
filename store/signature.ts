/** Who decided something, why and when. */
export interface Signature {
  person: string;
  reason: string;
  at: number;
}
