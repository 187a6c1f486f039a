import type { Connection } from "../connection/connection";
import { Join } from "../connection/join";
import { type Failure, type Json, TandemError } from "../connection/protocol";
import { decode, toBase64 } from "./binary";
import { type PresenceChange, type PresentUser, Roster } from "./presence";
import { type RequestOptions, request } from "./request";
import { type StreamOptions, stream } from "./stream";

/** Describes a channel to the compiler. Extend it with the members that you want checked. */
export interface ChannelTypes {
  /** The payload of each event that the server sends. */
  events: Record<string, Json>;
  /** Each handler, as a function from its payload to its return value: an `AsyncIterable` for one that streams. */
  handlers: Record<string, (payload: Json) => Json>;
  /** What `JoinAsync` returns. */
  reply: Json;
  /** The metadata of presence. */
  meta: Json;
}

export interface JoinChannelOptions {
  /** Goes on after a `position` that was kept from earlier. */
  since?: string;
  /** Without `since`, how many of the last broadcasts to get first. */
  recent?: number;
}

/** A broadcast that the channel has retained. */
export type HistoryEntry<T extends ChannelTypes = ChannelTypes> = {
  [Name in keyof T["events"]]: { position: string; time: Date; name: Name; payload: T["events"][Name] };
}[keyof T["events"]];

export interface HistoryPage<T extends ChannelTypes = ChannelTypes> {
  /** Oldest first. */
  entries: HistoryEntry<T>[];
  /** Pass it to `history` for the next older page. The oldest page has none. */
  before?: string;
}

/** A channel that is `joining` keeps trying. One that is `closed` has not been joined, or has ended for good. */
export type ChannelState = "joining" | "joined" | "closed";

/** A channel's own events, and what their listeners get. */
export interface ChannelSignals<T extends ChannelTypes = ChannelTypes> {
  /** The first join or a later one succeeded. */
  $join: T["reply"];
  /** The server's side was lost, and the channel will join again. There is a reason unless the whole connection was. */
  $interrupt: Failure | undefined;
  /** Broadcasts were missed that history can't supply. */
  $gap: undefined;
  $presence: PresenceChange<T["meta"]>;
  /** The channel has ended for good. */
  $close: Failure;
}

type Events<T extends ChannelTypes> = Omit<T["events"], keyof ChannelSignals> & ChannelSignals<T>;
type ItemOf<Result> = Result extends AsyncIterable<infer Item> ? Item : Result;
type Listener = (payload: Json, entry?: Json) => void;

/** One membership of a channel. It joins again by itself after a crash or a lost connection. */
export class Channel<T extends ChannelTypes = ChannelTypes> {
  readonly name: string;
  state: ChannelState = "closed";
  /** Of the last broadcast received, if the channel has a history. */
  position?: string;

  #connection: Connection;
  #join?: Join;
  #listeners = new Map<PropertyKey, Set<Listener>>();
  #roster = new Roster();
  /** Tells the server that a rejoin is the same member, whose own broadcasts it may have to leave out. */
  #member = toBase64(Uint8Array.from({ length: 12 }, () => Math.random() * 256));

  /** @internal */
  constructor(connection: Connection, name: string) {
    this.#connection = connection;
    this.name = name;
  }

  /** Who is present, if the channel shares that. */
  get users(): PresentUser<T["meta"]>[] {
    return this.#roster.users;
  }

  /** Listens for an event. A broadcast from history also brings its entry. Returns what stops that. */
  on<Name extends keyof Events<T>>(
    name: Name,
    listener: (payload: Events<T>[Name], entry?: HistoryEntry<T>) => void,
  ): () => void {
    const listeners = this.#listeners.get(name) ?? new Set();
    this.#listeners.set(name, listeners.add(listener));
    return () => listeners.delete(listener);
  }

  /**
   * Resolves with the server's answer, or rejects with a `TandemError` if it refuses.
   * A payload that is a function is asked anew for each rejoin.
   */
  join(payload?: unknown, { since, recent }: JoinChannelOptions = {}): Promise<T["reply"]> {
    if (this.state !== "closed") return Promise.reject(failure("invalid", `'${this.name}' has been joined already.`));
    this.position = since;
    let hasJoined = false;
    return new Promise((resolve, reject) => {
      this.#join = new Join(this.#connection, {
        kind: "channel",
        payload: () => ({
          name: this.name,
          payload: typeof payload === "function" ? payload() : payload,
          member: this.#member,
          since: this.position,
          recent,
        }),
        joined: (reply) => {
          const hasMissed = hasJoined && !this.position;
          hasJoined = true;
          this.state = "joined";
          resolve(reply);
          this.#emit("$join", reply);
          if (hasMissed) this.#emit("$gap");
        },
        // What worked before and fails now is likely to work again.
        refused: ({ code }) => code === "limit" || (hasJoined && code === "error"),
        interrupted: (reason) => {
          if (this.state !== "joined") return;
          this.state = "joining";
          this.#emit("$interrupt", reason);
        },
        push: (name, body, binary) => this.#receive(name, decode(body, binary)),
        end: (reason) => {
          this.state = "closed";
          this.#roster = new Roster();
          reject(new TandemError(reason));
          this.#emit("$close", reason);
        },
      });
      // A join over the size limit has ended by now.
      if (this.#connection.joins.get(this.#connection.lastJoin) === this.#join) this.state = "joining";
    });
  }

  /**
   * Sends an event, and resolves with its handler's return value. An object binds to the handler's parameters by name,
   * an array by position, and bytes as a `byte[]`. While the channel is joining, the event waits.
   */
  push<Name extends keyof T["handlers"] & string>(
    name: Name,
    payload?: Parameters<T["handlers"][Name]>[0],
    options?: RequestOptions,
  ): Promise<ReturnType<T["handlers"][Name]>> {
    return this.#request(name, payload, options);
  }

  /** Like `push`, for a handler that returns an `IAsyncEnumerable`. Yields its items, or throws a `TandemError`. */
  async *stream<Name extends keyof T["handlers"] & string>(
    name: Name,
    payload?: Parameters<T["handlers"][Name]>[0],
    options?: StreamOptions,
  ): AsyncGenerator<ItemOf<ReturnType<T["handlers"][Name]>>, void> {
    yield* stream(this.#connection, this.#joined(), this as Channel<Json>, name, payload, options);
  }

  /** Reads a page of past broadcasts: by default the latest 50. */
  async history(page: { before?: string; limit?: number } = {}, options?: RequestOptions): Promise<HistoryPage<T>> {
    const { entries, before } = await this.#request("$history", page, options);
    return { entries: entries.map(entryOf), before };
  }

  leave(): void {
    this.#join?.leave();
  }

  async #request(name: string, payload: unknown, options?: RequestOptions): Promise<Json> {
    return await request(this.#joined(), name, payload, options);
  }

  #joined(): Join {
    if (!this.#join) throw failure("gone", `Join '${this.name}' before sending to it.`);
    return this.#join;
  }

  #receive(name: string, body: Json): void {
    if (name === "$entry") {
      const entry = entryOf(body);
      this.position = entry.position;
      this.#emit(entry.name, entry.payload, entry);
    } else if (name === "$at" || name === "$gap") {
      this.position = body.position ?? this.position;
      if (name === "$gap") this.#emit(name);
    } else if (name === "presence_state" || name === "presence_diff") {
      const changes = name === "presence_state" ? this.#roster.replace(body) : this.#roster.apply(body);
      for (const change of changes) this.#emit("$presence", change);
    } else {
      this.#emit(name, body);
    }
  }

  #emit(name: string, payload?: unknown, entry?: HistoryEntry): void {
    for (const listener of [...(this.#listeners.get(name) ?? [])]) {
      try {
        listener(payload, entry);
      } catch (error) {
        // One listener's bug must not keep the event from the others.
        console.error(error);
      }
    }
  }
}

const failure = (code: string, message: string) => new TandemError({ code, message });

const entryOf = ([position, time, name, payload, binary]: Json[]): HistoryEntry => ({
  position,
  time: new Date(time),
  name,
  payload: decode(payload, binary),
});
