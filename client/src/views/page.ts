import type { Failure } from "../connection/protocol";
import { capture } from "../dom/events";
import { isSame, stateOf } from "../fields/controls";
import { areFor, readDrafts, storeDrafts } from "../fields/drafts";
import { Ownership } from "../fields/ownership";
import { RenderContext, type RenderOptions } from "../rendering/context";
import { keepFocus } from "../rendering/focus";
import { followMedia } from "../rendering/media";
import { keepReadersPlace } from "../rendering/scrolling";
import { Pacing } from "./pacing";
import { Recovery } from "./recovery";
import { type PageState, Reloader, restoreFocus, saveFocus } from "./reload";
import { Sender } from "./sender";
import type { PageData } from "./updates";
import { type Carrying, type Command, type Deferral, reportFailure, type SavedView, View, type ViewHost } from "./view";

/** A concern that follows the views of a page. */
export interface ViewObserver {
  /** The view has taken its markup over. `isLate` if a script has added it to the document. */
  started?(view: View, isLate: boolean): void;
  /** It has joined, for the first time or anew. */
  joined?(view: View, isFirst: boolean): void;
  left?(view: View): void;
  /** Something has failed, and no script of the app's has taken that on. `element` raised it, if it was an event. */
  failed?(failure: Failure, element?: Element): void;
  /** The state of some view has changed. */
  stateChanged?(): void;
  /** The page will load again, and may take no input along. */
  signedOut?(): void;
}

/** The views of a document and what they share. Each browser concern is handed the parts of this that it needs. */
export class Page implements ViewHost {
  readonly views = new Map<Element, View>();
  readonly observers: ViewObserver[] = [];
  /** What each of the server's commands does, by its name. */
  readonly commands = new Map<string, Command>();
  readonly pacing = new Pacing();
  readonly reloader = new Reloader();
  readonly context: RenderContext;
  readonly fields: Ownership;
  readonly sender: Sender;
  readonly recovery: Recovery;
  defer?: Deferral;

  /** The views that have yet to join, each with what restores the state that a reload has carried over. */
  #unjoined = new Map<View, () => void>();

  constructor(options: RenderOptions) {
    this.context = new RenderContext(document, options);
    this.fields = new Ownership(this.context);
    const { changes } = this.context;
    for (const observer of [keepFocus(), this.fields, followMedia(), keepReadersPlace()]) changes.observe(observer);
    this.sender = new Sender(this.context, this.fields, this.views, this.#failed);
    this.recovery = new Recovery(this.fields, this.sender);

    capture("focusout", ({ target }) => changes.isPatching || this.pacing.flush(target));
    this.fields.discardListeners.push((field) => this.pacing.cancel(field));
    // With the download attribute, the browser stays on the page even if the request fails.
    this.commands.set("download", (_, href, download) => ({
      before: () => Object.assign(document.createElement("a"), { href, download }).click(),
    }));
    this.commands.set("error", ({ view }, failure) => ({
      after: () => reportFailure(view.root, failure) && this.#failed(failure),
    }));
  }

  /** Who the page was rendered for. */
  get user(): string | undefined {
    return [...this.views.values()][0]?.data.user;
  }

  start(root: Element, data: PageData, isLate: boolean): View {
    const { carried } = this.reloader;
    const state = !isLate && carried && areFor(carried, data.user) ? carried : undefined;
    const saved = state?.views?.[this.views.size];
    const view = new View(this, root, data, saved?.kept);
    this.views.set(root, view);
    this.#unjoined.set(view, () => state && this.#restore(root, state, saved));
    view.adopt();
    // Firefox refills a reloaded form by itself. That is no new input, and must wait for the merge.
    for (const [field, draft] of state ? readDrafts(this.fields, root, state) : []) {
      if (isSame(stateOf(field), draft.state)) this.fields.discard([field]);
    }
    for (const observer of this.observers) observer.started?.(view, isLate);
    return view;
  }

  stop(view: View): void {
    this.views.delete(view.root);
    this.#unjoined.delete(view);
    view.leave();
    this.sender.abandon(view.root);
    for (const observer of this.observers) observer.left?.(view);
  }

  joining(view: View, isRemount: boolean): () => void {
    const restore = this.#unjoined.get(view);
    const isFirst = this.#unjoined.delete(view);
    const recover = isRemount ? this.recovery.prepare(view.root) : undefined;
    return () => {
      recover?.();
      restore?.();
      this.reloader.recovered();
      for (const observer of this.observers) observer.joined?.(view, isFirst);
    };
  }

  stateChanged(): void {
    for (const observer of this.observers) observer.stateChanged?.();
  }

  reload(carrying: Carrying): boolean {
    if (carrying === "nothing") for (const observer of this.observers) observer.signedOut?.();
    return this.reloader.reload(() => {
      if (carrying === "nothing") return {};
      const views = carrying === "everything" ? [...this.views.values()].map((view) => view.saved) : undefined;
      return { user: this.user, views, focus: saveFocus(), ...storeDrafts(this.fields) };
    });
  }

  #failed = (failure: Failure, element?: Element): void => {
    for (const observer of this.observers) observer.failed?.(failure, element);
  };

  /** Puts back what a reload has carried over, and tells the view. */
  #restore(root: Element, state: PageState, saved?: SavedView): void {
    this.recovery.restore(root, readDrafts(this.fields, root, state));
    restoreFocus(root, state.focus);
    for (const [name, payload, meta] of saved?.events ?? []) this.sender.send(root, name, payload, { meta });
  }
}
