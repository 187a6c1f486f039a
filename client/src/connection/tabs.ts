/** The right to keep a request waiting, of which a browser's tabs have few between them. */
export interface Seat {
  readonly isHeld: boolean;
  onChange?: () => void;
  /** Takes the seat of the tab that has gone unused for longest. */
  claim(): void;
  leave(): void;
}

/** What the fallback transports need to know of the browser that they run in. */
export interface Tabs {
  /** Returns nothing where there is no need to share. */
  takeSeat(url: string): Seat | undefined;
  /** Whether this tab is out of view. */
  isHidden(): boolean;
}
