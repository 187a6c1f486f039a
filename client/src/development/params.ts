import type { Connection } from "../connection/connection";

/** Warns of connect params that are set when the server has been sent them already. */
export function watchParams(connection: Connection, options: { params?: unknown }): void {
  let { params } = options;
  Object.defineProperty(options, "params", {
    enumerable: true,
    get: () => params,
    set(value) {
      params = value;
      if (!connection.welcome) return;
      console.warn("Tandem: params were set after connecting. Give their script the attribute live-setup.");
    },
  });
}
