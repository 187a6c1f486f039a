// Over HTTP/1.1 a browser opens six connections to a host, for all of its tabs together. So only the tabs used last
// keep a request waiting, and the others ask now and then. Web Locks would be simpler, but plain HTTP has none.

import type { Seat } from "../connection/tabs";

const SEATS = 3;

export const isHidden = (): boolean => document.hidden;

/** Returns nothing where there is no need to share. */
export function takeSeat(url: string): Seat | undefined {
  const { origin } = new URL(url);
  const [page] = performance.getEntriesByType("navigation") as PerformanceNavigationTiming[];
  if (origin === location.origin && /^h[23]/.test(page?.nextHopProtocol ?? "")) return;

  const tabs = new BroadcastChannel(`tandem seats ${origin}`);
  const id = Math.random();
  /** The tabs whose claims came after this one's. */
  const later = new Set<number>();
  let claimedAt = 0;

  const announce = () => {
    // The fraction settles a tie.
    claimedAt = Date.now() + id;
    later.clear();
    tabs.postMessage([id, claimedAt]);
  };
  const seat: Seat = {
    get isHeld() {
      return later.size < SEATS;
    },
    claim() {
      if (seat.isHeld) return;
      announce();
      seat.onChange?.();
    },
    leave() {
      removeEventListener("focus", seat.claim);
      tabs.postMessage([id, 0]);
      tabs.close();
    },
  };
  tabs.onmessage = ({ data: [other, at] }) => {
    const wasHeld = seat.isHeld;
    if (at > claimedAt) later.add(other);
    else later.delete(other);
    if (seat.isHeld !== wasHeld) seat.onChange?.();
  };
  addEventListener("focus", seat.claim);
  announce();
  return seat;
}
