// Lets an app's scripts configure and use the client, whichever of them loads first.

import { deferredScriptsRan } from "../dom/loading";

/** How long the first connection waits for deferred scripts, unless one of them has `live-setup`. */
const PATIENCE = 2000;

/** Resolves when the app's scripts have had their turn to set options, such as the connect `params`. */
export async function appIsSetUp(): Promise<void> {
  const ran = deferredScriptsRan();
  if (document.querySelector("script[live-setup]")) return ran;
  // A slow script of a third party must not keep the page dead.
  await Promise.race([ran, new Promise((resolve) => setTimeout(resolve, PATIENCE))]);
}

/** Calls the functions in `window.tandemReady`, and from now on each that is pushed there. */
export function runWhenReady<Client>(client: Client, afterEach: () => void): void {
  type Callback = (client: Client) => void;
  const page = window as { tandemReady?: Callback[] | { push(...callbacks: Callback[]): void } };
  const push = (...callbacks: Callback[]) => {
    for (const callback of callbacks) {
      try {
        callback(client);
        afterEach();
      } catch (error) {
        reportError(error);
      }
    }
  };
  const waiting = Array.isArray(page.tandemReady) ? page.tandemReady : [];
  page.tandemReady = { push };
  push(...waiting);
}
