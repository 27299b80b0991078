/** How a lake's table is stored. */
export interface Layout {
  /** As `lake_rules.format` spells them: that of the table's log, or else those of its files. */
  formats: string[];
  /** The columns that some of its files lack, and how many files do. */
  absentColumns?: { name: string; files: number }[];
}
