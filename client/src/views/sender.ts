import type { Failure } from "../connection/protocol";
import { rootOf } from "../dom/elements";
import { raise } from "../dom/events";
import type { Ownership } from "../fields/ownership";
import { isClick } from "../rendering/changes";
import type { RenderContext } from "../rendering/context";
import { Loading } from "./loading";
import { detailOf, type Outcome, type Update } from "./updates";
import type { Outgoing, View } from "./view";

export interface Sending {
  /** The binding, which names the loading class. */
  kind?: string;
  meta?: object;
  /** The controls whose values the payload holds. */
  fields?: Element[];
  /** The owner that it is for, if not the nearest around the element. */
  to?: number;
  /** What must be done before the event goes. Other events don't wait for that. */
  after?: Promise<unknown>;
  /** Takes the answer once it has been applied to the page. */
  done?: Outcome;
}

type OnFailure = (failure: Failure, element: Element) => void;

interface Queued extends Outgoing {
  finish: Outcome;
}

/** The failures of a page that is going, which are no news. */
const EXPECTED = /^(gone|left|closed|outdated)$/;

export function confirmed(element: Element): boolean {
  const question = element.getAttribute("live-confirm");
  return !question || confirm(question);
}

/** Sends events from elements to their views, in order, and shows and tells the page how each goes. */
export class Sender {
  #context: RenderContext;
  #fields: Ownership;
  #views: ReadonlyMap<Element, View>;
  #failed: OnFailure;
  #loading = new Loading();
  /** By root: the events that wait for its view to start, or for an earlier answer. */
  #queues = new WeakMap<Element, Queued[]>();

  constructor(context: RenderContext, fields: Ownership, views: ReadonlyMap<Element, View>, failed: OnFailure) {
    this.#context = context;
    this.#fields = fields;
    this.#views = views;
    this.#failed = failed;
    context.changes.observe(this.#loading);
  }

  send(element: Element, name: string, payload: unknown, sending: Sending = {}): void {
    const root = rootOf(element);
    if (!root) return;
    const { kind, meta, fields = [], after, done } = sending;
    const carrier = this.#fields.carry(kind, element, payload, fields);
    const disabled = kind === "submit" ? fields : isClick(kind) ? [element] : [];
    const stopLoading = kind ? this.#loading.start(element, kind, disabled) : undefined;
    // An owner keeps its id when it is mounted anew, so this holds however long the event waits.
    const to = sending.to ?? this.#context.marks.ownerOf(element);

    const finish: Outcome = (failure, update = {}) => {
      this.#fields.messages.answered(carrier);
      stopLoading?.();
      done?.(failure, update);
      const isUnheard = tellOutcome(element, root, failure, update);
      // A hook hears of its failures through its promise.
      if (failure && isUnheard && kind && !EXPECTED.test(failure.code)) {
        console.error(`Tandem: '${name}' failed (${failure.code}). ${failure.detail ?? failure.message}`);
        this.#failed(failure, element);
      }
      this.drain(root);
    };
    const enqueue = () => {
      this.#queueOf(root).push({ name, meta, to, carrier, finish });
      this.drain(root);
    };
    raise(element, "pending", name);
    if (after) after.then(enqueue, finish);
    else enqueue();
  }

  /** Sends those of a root's events that need not wait any longer. */
  drain(root: Element): void {
    const { messages } = this.#fields;
    const queue = this.#queueOf(root);
    const view = this.#views.get(root);
    if (!view?.isLinked) return;
    for (let event = queue[0]; event && !messages.mustWait(event.carrier); event = queue[0]) {
      queue.shift();
      if (event.carrier.isWithdrawn) {
        event.finish({
          code: event.carrier.kind === "change" ? "gone" : "replaced",
          message: "The form has another model now.",
        });
      } else {
        messages.left(event.carrier);
        view.send(event, event.finish);
      }
    }
  }

  /** Fails the events that wait in a root whose view has left. */
  abandon(root: Element): void {
    for (const { finish } of this.#queueOf(root).splice(0)) finish({ code: "left", message: "The join was left." });
  }

  #queueOf(root: Element): Queued[] {
    const queue = this.#queues.get(root) ?? [];
    this.#queues.set(root, queue);
    return queue;
  }
}

/** Raises `live:ok` or `live:error`, and then `live:done`. Returns false if a listener cancelled the first. */
function tellOutcome(element: Element, root: Element, failure: Failure | undefined, update: Update): boolean {
  // An event on an element that its own answer removed would reach no listener further up.
  const tell = (type: string, detail: unknown) =>
    raise(element, type, detail) && (element.isConnected || raise(root, type, detail));
  const error = failure ? detailOf(failure) : update.invalid && { code: "invalid", message: "The form has errors." };
  const isUnheard = error ? tell("error", error) : tell("ok", update.v);
  tell("done", update.v);
  return isUnheard;
}
