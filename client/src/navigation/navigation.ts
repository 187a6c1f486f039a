import { enclosing, findAll, rootOf } from "../dom/elements";
import { listen, raise } from "../dom/events";
import { pathOf } from "../dom/loading";
import type { Page } from "../views/page";
import { confirmed } from "../views/sender";
import type { CommandContext, CommandSteps } from "../views/view";
import type { Entries, Position } from "./entries";
import { followFragment, fragmentOf } from "./fragments";
import type { MayLeave } from "./guard";
import { prepareLanding } from "./landing";

type Needs = Pick<Page, "sender" | "pacing" | "commands" | "observers" | "fields">;

/** A `$go` that awaits its answer. */
interface Visit {
  fragment: string;
  /** For a move in history: where its entry was scrolled to. */
  move?: { position?: Position };
}

const LIVE_LINK = ":is(a,area)[href]:is([live-patch],[live-navigate]):not([download])";

/** Live links, Back and Forward, and the server's commands that change the URL. */
export class Navigation {
  #page: Needs;
  #entries: Entries;
  #mayLeave: MayLeave;
  #visits: Visit[] = [];
  /** The URL that the page shows, or has asked for by a move in history. */
  #shown = pathOf();
  /** The root of the view that history belongs to: the last to change the URL. */
  #historyRoot?: Element;
  /** Roots that another router has brought along with a page of its own. */
  #guestRoots = new WeakSet<Element>();
  #isFollowingFragment = false;

  constructor(page: Needs, entries: Entries, mayLeave: MayLeave) {
    this.#page = page;
    this.#entries = entries;
    this.#mayLeave = mayLeave;
    listen("click", (event) => this.#followLink(event));
    listen("popstate", () => this.#isFollowingFragment || this.#followHistory());
    page.commands.set("url", (context, url, replace, navigated) => this.#showUrl(context, url, replace, navigated));
    page.commands.set("redirect", (context, url, flash) => {
      const visit = this.#visitOf(context);
      return { after: () => redirect(url, flash, visit) };
    });
    page.observers.push({
      started: ({ root }, isLate) => {
        if (!isLate) return;
        this.#guestRoots.add(root);
        if (pathOf() !== this.#shown) entries.enter();
        this.#shown = pathOf();
      },
    });
  }

  #followLink(event: MouseEvent): void {
    const link = enclosing(event.composedPath()[0], LIVE_LINK);
    if (!link || !rootOf(link) || event.defaultPrevented) return;
    if (event.button || event.ctrlKey || event.metaKey || event.shiftKey || event.altKey) return;
    const url = new URL(link.getAttribute("href") as string, document.baseURI);
    const target = link.getAttribute("target") ?? document.querySelector("base[target]")?.getAttribute("target");
    const isElsewhere = url.origin !== location.origin || (!!target && target !== "_self");
    const isWithinPage = !!fragmentOf(url) && pathOf(url) === pathOf();
    if (isElsewhere || isWithinPage) return;
    event.preventDefault();
    if (confirmed(link) && this.#mayLeave(link)) this.#visit(link, url, link.hasAttribute("live-navigate"));
  }

  #followHistory(): void {
    const entries = this.#entries;
    const root = this.#historyRoot?.isConnected ? this.#historyRoot : findAll("[live-root]")[0];
    const isAnotherPage = pathOf() !== this.#shown;
    if (isAnotherPage && !this.#mayLeave()) {
      entries.undoMove(this.#shown);
      return;
    }
    const leftMount = entries.mount;
    const position = entries.enter();
    // A page without views of its own may have a router, whose entries are left alone.
    if (!root || (this.#guestRoots.has(root) && location.pathname !== this.#shown.split("?")[0])) return;
    entries.stamp();
    if (!isAnotherPage) return;
    this.#shown = pathOf();
    this.#visit(root, new URL(location.href), entries.mount !== leftMount, { position });
  }

  #visit(from: Element, url: URL, navigate: boolean, move?: Visit["move"]): void {
    this.#page.pacing.flush();
    this.#visits.push({ fragment: fragmentOf(url), move });
    const done = (failure?: { code: string }) => {
      this.#visits.shift();
      if (!failure || failure.code === "outdated" || failure.code === "left") return;
      if (move) location.reload();
      else location.assign(url);
    };
    this.#page.sender.send(from, "$go", { url: pathOf(url), navigate }, { kind: "navigate", done });
  }

  #visitOf({ event }: CommandContext): Visit | undefined {
    return event?.kind === "navigate" ? this.#visits[0] : undefined;
  }

  #showUrl(context: CommandContext, url: string, replace: boolean, navigated: boolean): CommandSteps {
    const { view, update, event } = context;
    const land = prepareLanding(view.root, event);
    const entries = this.#entries;
    const visit = this.#visitOf(context);
    const target = targetOf(url, visit);
    this.#historyRoot = view.root;
    // A morph has kept the fields that the next view has too, but what is in them was typed for the last.
    const during = () => navigated && update.t !== undefined && this.#page.fields.discard(findAll("*", view.root));
    // The user has moved on in history since, and the answer to that follows.
    if (this.#visits.some((other) => other.move && other !== visit)) return { during };

    return {
      // First, so that relative URLs in the new markup, and its hooks, find the page's new address.
      before: () => {
        if (!replace && !visit?.move && target.href !== location.href) entries.push(target);
        if (navigated && !visit?.move) entries.mount = entries.current;
        entries.stamp(target);
        this.#shown = pathOf();
      },
      during,
      after: () => {
        this.#scroll(navigated, visit?.move?.position);
        if (navigated) land();
        raise(view.root, "navigated", this.#shown);
      },
    };
  }

  #scroll(navigated: boolean, position?: Position): void {
    const jumpTo = ([left, top]: Position) => scrollTo({ left, top, behavior: "instant" });
    if (navigated && !position) jumpTo([0, 0]);
    this.#isFollowingFragment = true;
    followFragment();
    this.#isFollowingFragment = false;
    if (position) jumpTo(position);
    this.#entries.notePosition();
  }
}

/** As after an HTTP redirect, a URL without a fragment gets that of the link. */
function targetOf(url: string, visit?: Visit): URL {
  const target = new URL(url, location.href);
  return fragmentOf(target) || !visit?.fragment ? target : new URL(visit.fragment, target);
}

function redirect(url: string, flashCookie?: string, visit?: Visit): void {
  const target = targetOf(url, visit);
  // biome-ignore lint/suspicious/noDocumentCookie: the cookie must be set before the next line runs
  if (flashCookie) document.cookie = flashCookie;
  if (pathOf(target) === pathOf() && target.origin === location.origin) {
    // With only a fragment to change, the browser would load nothing.
    history.replaceState(history.state, "", target);
    location.reload();
  } else if (visit?.move) {
    location.replace(target);
  } else {
    location.assign(target);
  }
}
