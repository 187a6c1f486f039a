// What a page gets in Development only. It is loaded before the views join, so that it misses nothing.

import type { Connection } from "../connection/connection";
import { showFailures } from "./failures";
import { watchParams } from "./params";
import { loadSettings } from "./settings";
import { watchTraffic } from "./traffic";
import { followDotnetWatch } from "./watch";

export function develop(connection: Connection, options: { params?: unknown }, reloadWithState: () => void): void {
  const settings = loadSettings();
  Object.assign((window as { tandem?: object }).tandem ?? {}, { dev: settings });
  showFailures();
  watchParams(connection, options);
  watchTraffic(connection, settings);
  followDotnetWatch(reloadWithState);
  if (settings.latency)
    console.warn(`Tandem: simulating ${settings.latency} ms of latency. tandem.dev.latency = 0 ends it.`);
}
