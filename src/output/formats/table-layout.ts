// Shares a terminal's width among a table's columns.

export const GAP = '  ';

/** Text cut shorter than this tells too little to be worth its place. */
const NARROWEST_TEXT = 16;

export interface ColumnNeeds {
  /** Of its widest cell. */
  width: number;
  /** Text may be cut. A number or a time that was cut would mislead. */
  mayCut: boolean;
}

/** The widths of the leading columns that fit. The widest text gives way first. */
export function fitColumns(columns: ColumnNeeds[], room: number): number[] {
  const capped = (cap: number) => columns.map(({ width, mayCut }) => (mayCut ? Math.min(width, cap) : width));
  const fits = (widths: number[]) =>
    widths.reduce((sum, width) => sum + GAP.length + width, -GAP.length) <= room;
  if (fits(capped(Infinity))) return capped(Infinity);
  if (!fits(capped(NARROWEST_TEXT))) {
    return columns.length > 1 ? fitColumns(columns.slice(0, -1), room) : capped(room);
  }
  let cap = NARROWEST_TEXT;
  while (fits(capped(cap + 1))) cap++;
  return capped(cap);
}
