import { bindAnyEvent } from "./bindings/any-event";
import { bindClicks } from "./bindings/clicks";
import { bindDialogs } from "./bindings/dialogs";
import { followDragging } from "./bindings/dragging";
import { bindFocus } from "./bindings/focus";
import { bindKeys } from "./bindings/keys";
import { bindLocalCommands } from "./bindings/local";
import { triggerOn } from "./bindings/trigger";
import { bindVisibility } from "./bindings/visibility";
import { Messaging } from "./channels/messaging";
import { Connection, type ConnectionOptions } from "./connection/connection";
import { Join } from "./connection/join";
import { documentParsed } from "./dom/loading";
import { bindChanges } from "./forms/changes";
import { bindFeedback } from "./forms/feedback";
import { bindFormCommands } from "./forms/models";
import { Submits } from "./forms/submits";
import { followHead } from "./head/head";
import type { Hook } from "./hooks/hook";
import { Hooks } from "./hooks/hooks";
import { HttpLink } from "./http/link";
import { followPageLifecycle } from "./lifecycle/connection";
import { followRoots } from "./lifecycle/roots";
import { appIsSetUp, runWhenReady } from "./lifecycle/setup";
import { Status } from "./lifecycle/status";
import { animateEntering } from "./motion/entering";
import { Leaving } from "./motion/leaving";
import { deferForTransition } from "./motion/transitions";
import { Entries } from "./navigation/entries";
import { bindGuard } from "./navigation/guard";
import { Navigation } from "./navigation/navigation";
import { refillAfterBack } from "./navigation/refill";
import { Notices } from "./notices/notices";
import type { BeforeUpdate } from "./rendering/context";
import type { Shapes } from "./rendering/tree";
import type { Synced } from "./sync/index";
import { bindUploads } from "./uploads/loader";
import { Page } from "./views/page";
import { firstPageData } from "./views/updates";
import type { View } from "./views/view";

export interface TandemOptions extends Partial<ConnectionOptions> {
  /** Hooks by name. Those in `window.Hooks` are found too. */
  hooks?: Record<string, Hook>;
  onBeforeElUpdated?: BeforeUpdate;
}

const IN_PAGE = typeof document !== "undefined";

/** The client. In a page it takes over the live views. It opens its connection only when something needs it. */
export class Tandem extends Messaging {
  /** `params`, `hooks` and `onBeforeElUpdated` may be set later too, which is how a page with the built-in script sets them. */
  readonly options: TandemOptions;

  #connection?: Connection;
  /** The shapes that the server has sent on the connection, for any of its views. */
  #shapes: Shapes = {};
  #development?: Promise<unknown>;

  constructor(options: TandemOptions = {}) {
    super();
    this.options = options;
    if (!IN_PAGE) return;
    const global = window as { tandem?: Tandem };
    if (Object.hasOwn(global, "tandem")) {
      // The views stay with the page's first client, which gets this one's hooks.
      Object.assign((global.tandem as Tandem).options, options);
    } else {
      global.tandem = this;
      this.#takeOverPage();
    }
  }

  /** @internal */
  get connection(): Connection {
    if (!this.#connection) {
      const { options } = this;
      const page = IN_PAGE ? firstPageData() : undefined;
      const url = options.url ?? page?.base ?? "/_tandem/";
      this.#connection = new Connection({
        transports: page?.transports,
        tabs: IN_PAGE ? () => import("./tabs/seats") : undefined,
        // A token, or another app's server, may know the user by another name than the page does.
        user: (!options.accessToken && url === page?.base && page.user) || undefined,
        ...options,
        url: new URL(url.replace(/\/?$/, "/"), IN_PAGE ? location.href : undefined).href,
        params: () => (typeof options.params === "function" ? options.params() : options.params),
      });
      this.answerOn(this.#connection);
      if (IN_PAGE) followPageLifecycle(this.#connection);
    }
    return this.#connection;
  }

  /** Opens a shared object, such as `board:1`. What is assigned to it reaches the server and everybody else. */
  async sync<T extends object = Record<string, unknown>>(name: string): Promise<Synced<T>> {
    return (await import("./sync/index")).sync(this.connection, name);
  }

  /** Ends the connection, with everything that has joined on it. */
  close(): void {
    this.#connection?.close();
  }

  /** Listens at once, so that no early click is lost. Views start when the document has been parsed. */
  async #takeOverPage(): Promise<void> {
    const page = new Page(this.options);
    const { changes } = page.context;
    const trigger = triggerOn(page);
    const entries = new Entries();

    // Listeners and observers run in the order in which they are made here.
    followDragging(page);
    bindLocalCommands();
    bindClicks(trigger);
    bindKeys(trigger);
    bindFocus(trigger, changes);
    bindDialogs(page, bindAnyEvent(trigger, page.context));
    new Navigation(page, entries, bindGuard(page));
    refillAfterBack(page, entries);
    bindFeedback(page);
    const hooks = new Hooks(page, this.options);
    bindVisibility(trigger, changes);
    bindChanges(page);
    bindFormCommands(page);
    new Submits(page, [bindUploads(page)]);
    animateEntering(page);
    changes.observe(new Leaving());
    page.defer = deferForTransition;
    followHead(page);
    const notices = new Notices(page);
    const status = new Status(
      page,
      (news) => hooks.tell(news),
      (name) => notices.showStatus(name),
    );

    runWhenReady(this, () => hooks.mountNewlyDefined());
    await documentParsed();
    const setUp = appIsSetUp();
    followRoots(page, (view) => setUp.then(() => this.#join(page, view, status)));
  }

  async #join(page: Page, view: View, status: Status): Promise<void> {
    const { data } = view;
    // Before the first view joins, so that it misses no failure.
    if (data.dev) await this.#develop(page);
    if (view.state === "left") return;
    if (data.http) {
      view.join((options) => new HttpLink(data, options));
    } else {
      status.follow(this.connection);
      view.join((options) => new Join(this.connection, options), this.#shapes);
    }
    page.sender.drain(view.root);
  }

  #develop(page: Page): Promise<unknown> {
    this.#development ??= import("./development/index")
      .then(({ develop }) => develop(this.connection, this.options, () => page.reload("everything")))
      .catch(reportError);
    return this.#development;
  }
}
