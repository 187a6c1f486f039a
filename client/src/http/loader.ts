import type { JoinOptions } from "../connection/join";
import type { PageData } from "../views/updates";
import type { Link } from "../views/view";

/** Loads what takes the place of a connection on an HTTP-only page. That happens at once, beside the page. */
export function openHttpLink(page: PageData, options: JoinOptions): Link {
  const link = import("./link").then(({ HttpLink }) => new HttpLink(page, options));
  // Most likely a deploy has taken this script's chunks away, and a reload mends that.
  link.catch((error) => options.end?.({ code: "outdated", message: `${error}` }));
  return {
    send: (...event) => link.then((loaded) => loaded.send(...event)),
    // The server holds nothing for such a page.
    leave() {},
  };
}
