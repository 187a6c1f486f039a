import type { Connection } from "../connection/connection";

/** Checks the connection when the page comes back from a cache, a sleep or an outage, and ends it with the page. */
export function followPageLifecycle(connection: Connection): void {
  const check = () => connection.check();
  addEventListener("pageshow", check);
  addEventListener("online", check);
  document.addEventListener("visibilitychange", () => document.hidden || check());
  addEventListener("pagehide", (event) => event.persisted || connection.close());
}
