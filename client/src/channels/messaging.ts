// The part of channels and calls that is in the main script. Listeners register at once, so that nothing which the
// server sends early is missed; all else loads on first use.

import type { CallHandler } from "../connection/calls";
import type { Connection } from "../connection/connection";
import { Join } from "../connection/join";
import type { Frame, Json } from "../connection/protocol";
import type { Channel, ChannelTypes } from "./channel";
import type { RequestOptions } from "./request";
import type { StreamOptions } from "./stream";

const load = () => import("./index");

/** What a client offers besides live views. */
export abstract class Messaging {
  /** @internal */
  abstract get connection(): Connection;

  #handlers = new Map<string, CallHandler>();
  #listeners = new Set<(name: string, body: Json) => void>();
  #join?: Join;

  /** A channel such as `room:42`. Add its listeners, then `join` it. */
  async channel<T extends ChannelTypes = ChannelTypes>(name: string): Promise<Channel<T>> {
    return new (await load()).Channel<T>(this.connection, name);
  }

  /** Calls a handler that the server has mapped with `MapCalls`. Rejects with a `TandemError`. */
  async call<Result = unknown>(name: string, args: unknown[] = [], options?: RequestOptions): Promise<Result> {
    return (await load()).request(this.#own(), name, args, options);
  }

  /** Calls a handler that returns an `IAsyncEnumerable`, and yields its items. Throws a `TandemError`. */
  async *stream<Item = unknown>(
    name: string,
    args: unknown[] = [],
    options?: StreamOptions,
  ): AsyncGenerator<Item, void> {
    yield* (await load()).stream(this.connection, this.#own(), this, name, args, options);
  }

  /** Offers a function that the server can call, in place of any other of that name. */
  handle(name: string, handler: CallHandler): void {
    this.#handlers.set(name, handler);
    this.#own();
  }

  /** Listens for what the server sends to this connection, its session or its user. Returns what stops that. */
  on<Payload = unknown>(name: string, listener: (payload: Payload) => void): () => void {
    const filter = (sent: string, body: Json) => sent === name && listener(body);
    this.#listeners.add(filter);
    this.#own();
    return () => this.#listeners.delete(filter);
  }

  /** @internal Has a new connection answer the server's calls, if only to say that it has no such function. */
  protected answerOn(connection: Connection): void {
    const first = async (frame: Frame) => {
      const id = connection.welcome?.id;
      const { answerCalls } = await load();
      if (connection.onCall === first) answerCalls(connection, this.#handlers);
      if (connection.welcome?.id === id) connection.onCall?.(frame);
    };
    connection.onCall = first;
  }

  #own(): Join {
    this.#join ??= new Join(this.connection, {
      push: (name, body) => {
        for (const listener of this.#listeners) listener(name, body);
      },
      end: () => {
        this.#join = undefined;
      },
    });
    return this.#join;
  }
}
