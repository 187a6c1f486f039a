import { backoff } from "./backoff";
import type { Connection } from "./connection";
import { CANCEL, type End, EVENT, type Failure, itemsOf, JOIN, type Json, LEAVE, TandemError } from "./protocol";
import type { Answer, Entry } from "./resume-log";

/** All callbacks run synchronously, in the order of the server's frames. */
export interface JoinOptions {
  /** `view`, `channel` or `sync`. Without one, this is join 0: the connection's own handlers. */
  kind?: string;
  /** Asked anew for each try. */
  payload?(): unknown;
  /** The first join or a later one succeeded. Events sent from here go before those that were waiting,
   * which also wait for a promise that this returns. */
  joined?(body: Json): unknown;
  /** A try failed. Returns whether to try again; by default only the code `limit` does. */
  refused?(failure: Failure): boolean;
  /** The server's side is gone, and a new try follows. */
  interrupted?(reason?: Failure): void;
  push?(name: string, body: Json, binary: boolean): void;
  /** Takes the body of each push and answer that still arrives after `leave`. */
  late?(body: Json): void;
  /** The join is over for good: left, refused, ended by the server, or its connection was closed. */
  end?(reason: Failure): void;
}

export interface SendOptions {
  /** Takes the answer in frame order, before the promise settles. */
  answer?: Answer;
  /** Asks the server to cancel the event, which is still answered. */
  signal?: AbortSignal;
}

/** A function is asked each time that the event is sent. */
export type Meta = object | (() => object);

interface Outgoing {
  name: string;
  /** The payload's JSON, as it was when the event was raised, or a function that gives the payload. */
  payload: string | (() => unknown);
  meta?: Meta;
  answer: Answer;
  /** Its frame, while the server's side of the join lasts. */
  entry?: Entry;
  again?: boolean;
}

/** A view, channel or shared object on a connection. It joins at once, and again whenever the server's side is lost. */
export class Join {
  readonly options: JoinOptions;
  /** Whether the server has accepted the join, and it has not been lost since. */
  isJoined = false;

  #connection: Connection;
  #id = 0;
  #unanswered = new Set<Outgoing>();
  #failures = 0;
  #timer?: number;
  #over?: Failure;

  constructor(connection: Connection, options: JoinOptions) {
    this.#connection = connection;
    this.options = options;
    this.#join();
    connection.open();
  }

  /** @internal */
  get hasUnanswered(): boolean {
    return this.#unanswered.size > 0;
  }

  /**
   * Sends an event, once joined. Resolves with the reply's body, or rejects with a `TandemError`.
   * A payload that is a function is asked each time that the event is sent.
   */
  send(name: string, payload?: unknown, meta?: Meta, { answer, signal }: SendOptions = {}): Promise<Json> {
    return new Promise((resolve, reject) => {
      const event: Outgoing = {
        name,
        payload: typeof payload === "function" ? () => payload() : itemsOf(payload),
        meta,
        answer: (failure, body, binary) => {
          if (!this.#unanswered.delete(event)) return;
          signal?.removeEventListener("abort", cancel);
          // Those who await it run later, and so after `answer`.
          if (failure) reject(new TandemError(failure));
          else resolve(body);
          answer?.(failure, body, binary);
        },
      };
      const cancel = () => {
        if (event.entry) this.#connection.send(CANCEL, `${event.entry.seq}`);
        else event.answer({ code: "cancelled", message: "The event was cancelled." });
      };
      this.#unanswered.add(event);
      signal?.addEventListener("abort", cancel);
      if (this.#over) event.answer(this.#over);
      else if (signal?.aborted) cancel();
      else if (this.isJoined) this.#transmit(event);
    });
  }

  leave(): void {
    const connection = this.#connection;
    if (connection.joins.get(this.#id) === this) {
      if (this.options.late) connection.leftJoins.set(this.#id, this.options.late);
      connection.send(LEAVE, `${this.#id}`);
    }
    this.end({ code: "left", message: "The join was left." });
  }

  /** @internal */
  joined(body?: Json): void {
    if (this.isJoined) return;
    const waiting = [...this.#unanswered];
    this.isJoined = true;
    this.#failures = 0;
    const id = this.#id;
    const release = () => {
      for (const event of waiting) {
        const isSameJoin = this.isJoined && id === this.#id;
        if (isSameJoin && !event.entry && this.#unanswered.has(event)) this.#transmit(event);
      }
    };
    let ready: unknown;
    try {
      ready = this.options.joined?.(body);
    } finally {
      if (ready instanceof Promise) ready.finally(release);
      else release();
    }
  }

  /** @internal */
  pushed(name: string, body: Json, binary: boolean): void {
    this.options.push?.(name, body, binary);
  }

  /** @internal The server has ended the join. */
  ended(end: End): void {
    if (end.rejoin) this.rejoin(end);
    else this.end(end);
  }

  /** @internal Joins again: at once on a new connection, and after a pause when this join alone failed. */
  rejoin(reason?: Failure): void {
    this.isJoined = false;
    clearTimeout(this.#timer);
    for (const event of this.#unanswered) {
      event.again ||= event.entry?.sent;
      event.entry = undefined;
    }
    this.options.interrupted?.(reason);
    if (this.#over) return;
    if (reason) this.#timer = setTimeout(() => this.#join(), backoff(this.#failures++));
    else this.#join();
  }

  /** @internal */
  end(reason: Failure): void {
    if (this.#over) return;
    this.#over = reason;
    this.isJoined = false;
    clearTimeout(this.#timer);
    this.#connection.joins.delete(this.#id);
    for (const event of this.#unanswered) {
      const mayHaveRun = reason.code !== "left" && (event.again || event.entry?.sent);
      event.answer(mayHaveRun ? { code: "unknown-outcome", message: `No answer came. ${reason.message}` } : reason);
    }
    this.options.end?.(reason);
  }

  #join(): void {
    const connection = this.#connection;
    const { kind, payload, refused } = this.options;
    if (connection.joins.get(this.#id) === this) connection.joins.delete(this.#id);
    const id = kind ? ++connection.lastJoin : 0;
    this.#id = id;
    connection.joins.set(id, this);
    if (!kind) {
      if (connection.state === "connected" && connection.welcome) this.joined();
      return;
    }
    connection.send(JOIN, itemsOf(id, kind, payload?.()), (failure, body) => {
      if (this.#over) return;
      if (!failure) this.joined(body);
      else if (refused?.(failure) ?? failure.code === "limit") this.rejoin(failure);
      else this.end(failure);
    });
  }

  #transmit(event: Outgoing): void {
    const { name, payload, meta, again } = event;
    const payloadJson = typeof payload === "function" ? itemsOf(payload()) : payload;
    const metaJson = itemsOf({ ...(typeof meta === "function" ? meta() : meta), again: again || undefined });
    // Trailing items that say nothing are left out.
    const items = [itemsOf(this.#id, name)];
    if (metaJson !== "{}") items.push(payloadJson, metaJson);
    else if (payloadJson !== "null") items.push(payloadJson);
    event.entry = this.#connection.send(EVENT, items.join(), event.answer);
  }
}
