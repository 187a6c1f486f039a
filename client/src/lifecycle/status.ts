import type { Connection, ConnectionState } from "../connection/connection";
import type { Page } from "../views/page";

const STATUSES = ["connected", "disconnected", "error"] as const;

/** Shows on the body whether the page's views are live, and tells when that is lost and found again. */
export class Status {
  #views: Page["views"];
  #tell: (news: "disconnected" | "reconnected") => void;
  #changed: (status: string) => void;
  #shown?: (typeof STATUSES)[number];
  #hasBeenLost = false;
  /** Views that hold no connection have none to lose. */
  #link: ConnectionState = "connected";
  /** Views that a script has added, and that are making their first try. The page has not lost those. */
  #newcomers = new WeakSet<object>();

  constructor(
    page: Pick<Page, "views" | "observers">,
    tell: (news: "disconnected" | "reconnected") => void,
    changed: (status: string) => void,
  ) {
    this.#views = page.views;
    this.#tell = tell;
    this.#changed = changed;
    page.observers.push({
      started: (view, isLate) => isLate && this.#newcomers.add(view),
      joined: (view) => this.#newcomers.delete(view),
      stateChanged: () => this.#update(),
    });
  }

  follow(connection: Connection): void {
    connection.listeners.add(this.#linkChanged);
    // A channel may have opened it already.
    if (connection.state !== "closed") this.#linkChanged(connection.state);
  }

  #linkChanged = (state: ConnectionState): void => {
    this.#link = state;
    this.#update();
  };

  #update(): void {
    const views = [...this.#views.values()];
    const isJoining = views.some((view) => view.state === "joining" && !(this.#shown && this.#newcomers.has(view)));
    const isUp = this.#link === "connected" && !isJoining;
    const status = views.some((view) => view.state === "failed") ? "error" : isUp ? "connected" : "disconnected";
    // A page that is still making its first try has lost nothing.
    if (!this.#shown && status === "disconnected" && this.#link !== "disconnected") return;

    for (const name of STATUSES) document.body.classList.toggle(`live-${name}`, name === status);
    const previous = this.#shown;
    this.#shown = status;
    if (status === previous) return;
    this.#changed(status);
    if (previous === "connected") {
      this.#hasBeenLost = true;
      this.#tell("disconnected");
    } else if (this.#hasBeenLost && status === "connected") {
      this.#tell("reconnected");
    }
  }
}
