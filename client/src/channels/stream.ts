import type { Connection } from "../connection/connection";
import type { Join } from "../connection/join";
import { CREDIT, itemsOf, type Json } from "../connection/protocol";
import { decode } from "./binary";
import { cancelled, request } from "./request";

/** How many items the server may send ahead of the reader. */
const WINDOW = 128;

export interface StreamOptions {
  /** Ends the stream with the code `cancelled`. Leaving the loop cancels the handler too. */
  signal?: AbortSignal;
}

/** What a stream is read from: a channel, or the connection's own handlers. */
interface Source {
  on(name: "$item", listener: (item: Json) => void): () => void;
}

/** Sends an event, and yields its handler's items. One that returns a plain value yields that. */
export async function* stream(
  connection: Connection,
  join: Join,
  source: Source,
  name: string,
  payload: unknown,
  { signal }: StreamOptions = {},
): AsyncGenerator<Json, void> {
  const id = Math.floor(Math.random() * Number.MAX_SAFE_INTEGER);
  const items: Json[] = [];
  let isAnswered = false;
  let wake = () => {};
  const stopListening = source.on("$item", ([of, item, binary]) => {
    if (of !== id) return;
    items.push(decode(item, binary));
    wake();
  });

  const controller = new AbortController();
  const cancel = () => controller.abort();
  if (signal?.aborted) cancel();
  signal?.addEventListener("abort", cancel);
  const answer = request(join, name, payload, { signal: controller.signal }, { stream: { id, window: WINDOW } });
  const answered = () => {
    isAnswered = true;
    wake();
  };
  answer.then(answered, answered);

  try {
    let taken = 0;
    while (!signal?.aborted && (items.length || !isAnswered)) {
      if (items.length) {
        yield items.shift();
        if (++taken % (WINDOW / 2) === 0 && !isAnswered) connection.send(CREDIT, itemsOf(id, taken));
      } else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
    const value = await answer;
    // The answer may have come before the signal, while items were still waiting.
    if (items.length) throw cancelled(name);
    if (value !== undefined) yield value;
  } finally {
    cancel();
    stopListening();
    signal?.removeEventListener("abort", cancel);
  }
}
