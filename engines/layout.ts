/** How a lake's table is stored. */
export interface Layout {
  formats: string[];
}
