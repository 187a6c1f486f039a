import type { Connection } from "../connection/connection";
import { Join } from "../connection/join";
import { type Failure, type Json, TandemError } from "../connection/protocol";
import { Edits } from "./edits";
import { copyOf, type SyncedChange, takeNews } from "./news";
import { type Change, Pending } from "./pending";
import { proxyOf } from "./proxy";
import { type Step, Steps } from "./steps";
import { Tree } from "./tree";

const FORMAT = 1;

/** How often a first join is tried at a server that has no room. The pauses come to a few seconds. */
const TRIES = 5;

/** What the root of a shared object has besides its data. None needs a `this`, and each listener's returns what removes it. */
export interface SyncedControls<T> {
  /** Calls back for each value that has changed, at the end of the tick. */
  $onChange(listener: (change: SyncedChange) => void): () => void;
  /**
   * Calls back once after each run of changes, and at once after an assignment in an `input` event. With `$snapshot`,
   * this is what `useSyncExternalStore` takes.
   */
  $subscribe(listener: () => void): () => void;
  /** A frozen copy. It is the same until the object changes, and so is each part of it. */
  $snapshot(): Readonly<T>;
  /** Resolves once the edits so far are confirmed. Rejects with a `TandemError` if one is refused. */
  $confirm(): Promise<void>;
  /** Calls back when an edit is refused and rolled back, and when the object is lost for good. */
  $onError(listener: (error: TandemError) => void): () => void;
  /** Undoes one `sync`. After the last, the object is left as soon as its edits are confirmed. */
  $leave(): void;
}

const UNHEARD = { code: "unknown-outcome", message: "The answer to an edit was lost. The object shows what holds." };

function listeners<T>() {
  const all = new Set<{ listener: (news: T) => void }>();
  const add = (listener: (news: T) => void) => {
    const entry = { listener };
    all.add(entry);
    return () => void all.delete(entry);
  };
  const tell = (news: T) => {
    for (const entry of [...all]) {
      try {
        if (all.has(entry)) entry.listener(news);
      } catch (error) {
        console.error(error);
      }
    }
  };
  return { all, add, tell };
}

/**
 * A page's copy of a shared object: what the server has confirmed, with the page's pending changes on top. When news
 * arrives, those are undone, the news is applied and they are made again, all within one tick.
 */
export class Replica {
  /** Resolves with the root's proxy once the first snapshot is there. */
  readonly ready: Promise<Json>;
  /** How many calls of `sync` have not left. */
  users = 0;

  #tree = new Tree();
  #edits: Edits = new Edits(this.#tree, (step) => this.#take(step));
  #steps: Steps = new Steps(this.#tree, (node) =>
    proxyOf(node, this.#edits, () => this.#assigned(), node.id ? undefined : this.#controls),
  );
  #pending: Pending = new Pending(
    () => (this.#open ? undefined : this.#join),
    (counter, failure) => this.#receive(() => this.#finish((change) => change.counter === counter, failure)),
  );
  #join: Join;
  #changed = listeners<SyncedChange>();
  #settled = listeners<void>();
  #failed = listeners<TandemError>();
  #journal: (() => void)[] = [];
  #inbox: (() => void)[] = [];
  #errors: TandemError[] = [];
  #open?: Change;
  #counter = 0;
  #isDue = false;
  #isTelling = false;
  #over?: Failure;

  #controls: SyncedControls<Json> = {
    $onChange: this.#changed.add,
    $subscribe: this.#settled.add,
    $onError: this.#failed.add,
    $snapshot: () => copyOf(this.#tree.root?.proxy),
    $confirm: async () => {
      const outcomes = this.#pending.changes.map(({ waiters }) => new Promise<Json>((done) => waiters.push(done)));
      const failure = (await Promise.all(outcomes)).find(Boolean);
      if (failure) throw new TandemError(failure);
    },
    $leave: () => {
      this.users = Math.max(this.users - 1, 0);
      this.#schedule();
    },
  };

  constructor(connection: Connection, name: string, ended: () => void) {
    const writer = btoa(String.fromCharCode(...crypto.getRandomValues(new Uint8Array(15))));
    let position: { epoch?: string; version?: number; shape?: string } = {};
    let refusals = 0;
    let resolve: (root: Json) => void;
    let reject: (error: TandemError) => void;
    this.ready = new Promise((...settle) => ([resolve, reject] = settle));
    this.#join = new Join(connection, {
      kind: "sync",
      payload: () => ({ v: FORMAT, name, writer, ...position }),
      joined: () => this.#schedule(),
      // A page that has the object waits for as long as it takes, but one that is still asking for it must get an answer.
      refused: ({ code }) => code === "unavailable" || (code === "limit" && (!!position.epoch || ++refusals < TRIES)),
      interrupted: () => this.#pending.restart(),
      push: (kind, body) => {
        if (kind === "snapshot") {
          const { epoch, version, shape, types, nodes, applied, skipped } = body;
          position = { epoch, version, shape };
          this.#receive(() => {
            this.#steps.load(types, nodes);
            this.#finish(({ counter, wasAccepted }) => counter <= skipped && !wasAccepted, UNHEARD);
            this.#finish(({ counter }) => counter <= applied);
            resolve(this.#tree.root?.proxy);
          });
        } else if (!kind) {
          const [version, steps, own] = body;
          position.version = version;
          this.#receive(() => {
            this.#steps.applyChange(steps);
            if (!own) return;
            this.#finish(({ counter }) => counter < own, UNHEARD);
            this.#finish(({ counter }) => counter === own);
          });
        }
      },
      end: (reason) => {
        ended();
        this.#receive(() => {
          this.#over = reason;
          reject(new TandemError(reason));
          if (reason.code !== "left" && this.#failed.all.size) this.#errors.push(new TandemError(reason));
        });
      },
    });
  }

  #take(step: Step): void {
    if (!this.#open) {
      this.#open = this.#pending.begin(this.#counter + 1);
      this.#counter++;
      this.#schedule();
    }
    this.#open.steps.push(step);
    this.#open.size += JSON.stringify(step).length;
    this.#steps.apply(step);
  }

  /** React puts the old text back into a controlled field, which moves the caret, unless it hears of the new within the event. */
  #assigned(): void {
    if (globalThis.event?.type !== "input" || this.#isTelling) return;
    this.#isTelling = true;
    this.#settled.tell();
    this.#isTelling = false;
  }

  #receive(news: () => void): void {
    this.#inbox.push(news);
    this.#schedule();
  }

  #schedule(): void {
    if (!this.#isDue) queueMicrotask(() => this.#settle());
    this.#isDue = true;
  }

  #settle(): void {
    this.#isDue = false;
    this.#open = undefined;
    let news = takeNews(this.#tree, true);
    if (this.#inbox.length || this.#over) {
      this.#rebase();
      news = news.concat(takeNews(this.#tree, false));
    }
    // What this tick removed can't be put back by the next.
    this.#tree.round++;
    this.#pending.send();
    if (!this.users && !this.#pending.changes.length && !this.#over) this.#join.leave();
    news.forEach(this.#changed.tell);
    if (news.length) this.#settled.tell();
    this.#errors.splice(0).forEach(this.#failed.all.size ? this.#failed.tell : (error) => console.error(error));
  }

  #rebase(): void {
    const tree = this.#tree;
    tree.journal = undefined;
    for (const undo of this.#journal.splice(0).reverse()) undo();
    for (const news of this.#inbox.splice(0)) news();
    if (this.#over) this.#finish(() => true, this.#over);
    tree.journal = this.#journal;
    for (const change of this.#pending.changes) this.#steps.applyChange(change.steps);
  }

  /** Takes changes off the pending ones: confirmed, or with a failure refused. */
  #finish(matches: (change: Change) => boolean, failure?: Failure): void {
    this.#pending.changes = this.#pending.changes.filter((change) => {
      if (!matches(change)) return true;
      for (const waiter of change.waiters) waiter(failure);
      if (failure && (this.#failed.all.size || !change.waiters.length)) this.#errors.push(new TandemError(failure));
      return false;
    });
  }
}
