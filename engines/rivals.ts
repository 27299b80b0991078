/** Another dialect that a table's text files fit, and that would give other values. */
export interface RivalDialect {
  /** The entry's option that selects it, as YAML. */
  option: string;
  /** It contradicts how the files are declared or named, so to take it would accept what their engine reads otherwise. */
  isOverruled: boolean;
  /** It differs only in what it takes for NULL. */
  isOnlyMarker: boolean;
  /**
   * What becomes of a table that is equal without it. `likely` where the files are named as its writer names them,
   * and `possible` where only their backslashes or quotes speak for it.
   */
  doubt?: 'possible' | 'likely';
  /** It takes a word for NULL and the files' empty cells for text. Only an empty text in the partner can show that. */
  needsEmptyText: boolean;
  /** What it may read in a cell that was read as `value`. */
  reread(value: string | null): (string | null)[];
}
