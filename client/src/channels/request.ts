import type { Join } from "../connection/join";
import { type Json, TandemError } from "../connection/protocol";
import { decode, isBinary, toBase64 } from "./binary";

export interface RequestOptions {
  /** Rejects with the code `cancelled`, and cancels the handler's `CancellationToken`. */
  signal?: AbortSignal;
  /** Milliseconds after which it does the same, with the code `timeout`. By default it waits, also while offline. */
  timeout?: number;
}

export const cancelled = (name: string) => new TandemError({ code: "cancelled", message: `'${name}' was cancelled.` });

/** Sends an event, and resolves with its handler's return value. */
export function request(
  join: Join,
  name: string,
  payload: unknown,
  options: RequestOptions = {},
  meta: object = {},
): Promise<Json> {
  const { signal, timeout } = options;
  const controller = new AbortController();
  let timer: number | undefined;
  let cancel = () => {};
  return new Promise((resolve, reject) => {
    // The caller doesn't wait for the server to confirm, which an offline server never would.
    const giveUp = (error: TandemError) => {
      reject(error);
      controller.abort();
    };
    cancel = () => giveUp(cancelled(name));
    if (signal?.aborted) return cancel();
    signal?.addEventListener("abort", cancel);
    if (timeout !== undefined) {
      const message = `'${name}' was not answered within ${timeout} ms.`;
      timer = setTimeout(() => giveUp(new TandemError({ code: "timeout", message })), timeout);
    }

    // Bytes among a call's arguments travel as base64, which is how .NET reads a byte array from JSON.
    const binary = isBinary(payload);
    const plain = (value: unknown) => (isBinary(value) ? toBase64(value) : value);
    join
      .send(name, Array.isArray(payload) ? payload.map(plain) : plain(payload), binary ? { ...meta, binary } : meta, {
        signal: controller.signal,
        answer: (failure, body, isBytes) => failure || resolve(decode(body, isBytes)),
      })
      .catch(reject);
  }).finally(() => {
    clearTimeout(timer);
    signal?.removeEventListener("abort", cancel);
  });
}
