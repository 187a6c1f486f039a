import type { JoinOptions, SendOptions } from "../connection/join";
import type { Failure, Json } from "../connection/protocol";
import { findAll } from "../dom/elements";
import { raise } from "../dom/events";
import type { Carrier } from "../fields/messages";
import type { Occasion, Ownership } from "../fields/ownership";
import type { RenderContext } from "../rendering/context";
import { RenderedTree } from "../rendering/rendered-tree";
import type { Shapes } from "../rendering/tree";
import { detailOf, type Outcome, type PageData, type Update } from "./updates";

/** How a view reaches its server side. A `Join` is one. */
export interface Link {
  send(
    name: string,
    payload: () => unknown,
    meta: object,
    options: SendOptions & { element: Element },
  ): Promise<unknown>;
  leave(): void;
}

/** What a command of the server does, at each stage of the update that it came with. */
export interface CommandSteps {
  /** Before the page changes. */
  before?(): void;
  /** When the markup has changed, and no other code has seen it yet. */
  during?(): void;
  /** When the page is complete. */
  after?(): void;
}

export interface CommandContext {
  view: View;
  update: Update;
  /** The event that the update answers, unless that failed. */
  event?: Carrier;
}

export type Command = (context: CommandContext, ...items: Json[]) => CommandSteps;

/** May put an update off for a moment: it then returns true, and calls `apply` later. The view's next updates wait. */
export type Deferral = (context: CommandContext, apply: () => void) => boolean;

/** What a view needs of the page that it is in. */
export interface ViewHost {
  readonly context: RenderContext;
  readonly fields: Ownership;
  readonly commands: Map<string, Command>;
  readonly defer?: Deferral;
  /** The view is about to take the reply to a join. The returned function runs when it has. */
  joining(view: View, isRemount: boolean): () => void;
  stateChanged(): void;
  /** The page can't go on as it is. Returns whether it will load again. */
  reload(carrying: Carrying): boolean;
}

/** How much a reload takes along. */
export type Carrying = "everything" | "input" | "nothing";

/** What a reload carries over for a view. */
export interface SavedView {
  kept?: string | null;
  /** Events that never ran. */
  events: [name: string, payload: unknown, meta?: object][];
}

export interface Outgoing {
  name: string;
  meta?: object;
  /** The id of the owner that it is for. */
  to?: number;
  carrier: Carrier;
}

/** One `live-root`: joins it, sends its events and applies the server's updates. */
export class View {
  readonly root: Element;
  readonly data: PageData;
  readonly saved: SavedView;
  state: "joining" | "joined" | "failed" | "left" = "joining";

  #host: ViewHost;
  #tree: RenderedTree;
  #shapes: Shapes;
  #link?: Link;
  /** The parked instance, which only the first try can adopt. */
  #parkedId?: string;
  #token?: string;
  #isBound = false;
  /** While the whole tree has been asked for: the steps of commands that wait for it. */
  #afterResync?: (() => void)[];
  /** While an update is put off: what applies it, and those that have come since. */
  #deferred?: (() => void)[];

  /** `kept` is the state that a reload has carried over, which a parked instance does not have. */
  constructor(host: ViewHost, root: Element, data: PageData, kept?: string | null) {
    this.#host = host;
    this.root = root;
    this.data = data;
    this.saved = { kept: kept ?? data.k, events: [] };
    this.#parkedId = kept ? undefined : data.id;
    this.#token = data.token;
    this.#shapes = { ...data.s };
    this.#tree = new RenderedTree(host.context, root, this.#shapes);
  }

  get isLinked(): boolean {
    return !!this.#link;
  }

  /** Takes over the markup of the first response. */
  adopt(): void {
    const { changes } = this.#host.context;
    const steps = this.#stepsOf(this.data);
    changes.apply(() => {
      // These let a form post without script, and are no part of the tree.
      for (const field of findAll('form > input[type=hidden][name^="$"]', this.root)) field.remove();
      this.#isBound = this.#tree.adopt(this.data.t);
      changes.added(this.root);
    });
    for (const step of steps) step.before?.();
    for (const step of steps) step.after?.();
  }

  /** `shapes` are those of the connection, if the view shares one. */
  join(open: (options: JoinOptions) => Link, shapes = this.#shapes): void {
    this.#shapes = this.#tree.shapes = shapes;
    this.#link = open({
      kind: "view",
      payload: () => ({ id: this.#parkedId, token: this.#token, kept: this.saved.kept ?? undefined }),
      joined: (update) => this.#receive(update ?? {}, () => this.#joined(update ?? {})),
      refused: (failure) => {
        this.#parkedId = undefined;
        if (failure.code === "error") {
          reportFailure(this.root, failure);
          this.#setState("failed");
        }
        return failure.code === "error" || failure.code === "limit";
      },
      interrupted: () => {
        this.#parkedId = undefined;
        if (this.state === "joined") this.#setState("joining");
      },
      push: (_, update) => this.#receive(update, () => this.#apply(update, {})),
      late: (update?: Update) => Object.assign(shapes, update?.s),
      end: (reason) => this.#ended(reason),
    });
  }

  leave(): void {
    const { changes } = this.#host.context;
    this.#setState("left");
    this.#link?.leave();
    changes.apply(() => changes.removing(this.root));
  }

  send({ name, meta, to, carrier }: Outgoing, outcome: Outcome): void {
    const { element, payload } = carrier;
    const { marks } = this.#host.context;
    const owner = to ?? marks.ownerOf(element) ?? marks.ownerOf(this.root);
    const answer = (failure?: Failure, body?: Update) => {
      // A failure may bring an update too.
      const update = (failure as Update | undefined) ?? body ?? {};
      if (failure?.code === "outdated" && owner === marks.ownerOf(this.root))
        this.saved.events.push([name, payload, meta]);
      const apply = () => {
        this.#apply(update, { event: carrier, outcome: failure ? "failed" : update.invalid ? "invalid" : "ok" });
        outcome(failure, update);
      };
      this.#receive(update, apply, carrier);
    };
    // The answer reports a failure, and so the promise need not.
    this.#link?.send(name, () => payload, { ...meta, to: owner || undefined }, { answer, element }).catch(() => {});
  }

  #joined(update: Update): void {
    const isRemount = update.t !== undefined;
    // The page's shapes count as known only where its instance was adopted. Another node has other ids.
    if (!isRemount) Object.assign(this.#shapes, this.data.s);
    const finish = this.#host.joining(this, isRemount);
    this.#parkedId = undefined;
    this.#apply(update, { isRemount });
    if (!isRemount && !this.#isBound) this.#resync();
    finish();
    this.#setState("joined");
  }

  #ended({ code }: Failure): void {
    if (this.state === "left") return;
    let carrying: Carrying = "everything";
    if (code === "signed-out") carrying = "nothing";
    // Input is given back only to the same user, which takes knowing who that is.
    if (code === "unauthorized") carrying = this.data.user === undefined ? "nothing" : "input";
    const isFinal = code === "closed" || code === "refused";
    this.#setState(!isFinal && this.#host.reload(carrying) ? "joining" : "failed");
  }

  /** Takes at once what other views and the next join count on, and leaves the page to `apply`, in its turn. */
  #receive(update: Update, apply: () => void, event?: Carrier): void {
    Object.assign(this.#shapes, update.s);
    this.#token = update.token ?? this.#token;
    if (update.k !== undefined) this.saved.kept = update.k;

    const catchUp = () => {
      const deferred = this.#deferred ?? [];
      this.#deferred = undefined;
      for (const step of deferred) step();
    };
    if (this.#deferred) this.#deferred.push(apply);
    else if (this.#host.defer?.({ view: this, update, event }, catchUp)) this.#deferred = [apply];
    else apply();
  }

  #apply(update: Update, occasion: Occasion): void {
    const { context, fields } = this.#host;
    if (this.state === "left") return;

    const event = occasion.outcome === "failed" ? undefined : occasion.event;
    const steps = this.#stepsOf(update, event);
    let fits = true;
    for (const step of steps) step.before?.();
    context.changes.apply(() => {
      if (update.t !== undefined) this.#tree.reconcile(update.t);
      if (update.p !== undefined) fits = this.#tree.patch(update.p);
      fields.resolve(occasion);
      for (const step of steps) step.during?.();
    }, event);

    if (!fits) this.#resync();
    for (const { after } of steps) {
      if (after && this.#afterResync) this.#afterResync.push(after);
      else after?.();
    }
  }

  #stepsOf(update: Update, event?: Carrier): CommandSteps[] {
    const context = { view: this, update, event };
    return (update.c ?? []).map(([name, ...items]) => this.#host.commands.get(name)?.(context, ...items) ?? {});
  }

  #resync(): void {
    if (this.#afterResync) return;
    const waiting: (() => void)[] = [];
    this.#afterResync = waiting;
    this.send({ name: "$resync", carrier: this.#host.fields.carry(undefined, this.root, undefined, []) }, () => {
      this.#afterResync = undefined;
      for (const step of waiting) step();
    });
  }

  #setState(state: View["state"]): void {
    this.state = state;
    this.#host.stateChanged();
  }
}

/** For a failure that no event is waiting to hear of. Returns false if a listener cancelled `live:error`. */
export function reportFailure(root: Element, failure: Failure): boolean {
  const isUnheard = raise(root, "error", detailOf(failure));
  if (isUnheard) console.error(`Tandem: ${failure.detail ?? failure.message}`);
  return isUnheard;
}
