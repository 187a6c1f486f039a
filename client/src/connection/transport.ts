import type { Tabs } from "./tabs";

/** Carries messages, and knows nothing of what they hold. */
export interface Transport {
  send(message: string): void;
  close(): void;
}

/** What a transport reports. It never does so before it has been returned, and sends nothing before `open`. */
export interface TransportListener {
  open(): void;
  message(message: string): void;
  /** Bytes have arrived, which may not make a message yet. A WebSocket can't tell. */
  progress?(): void;
  close(): void;
}

export interface TransportOptions {
  /** Tandem's endpoints: an absolute URL that ends in a slash, such as `https://example.com/_tandem/`. */
  url: string;
  /** Which of `ws`, `sse` and `poll` may be used. By default all, or in a live page those that the server has. */
  transports?: string[];
  /** A bearer token. It is asked for anew with each request, and when the last one has expired. */
  accessToken?: () => string | undefined;
  /** The WebSocket class, where there is no global one. Node 20 passes that of the `ws` package. */
  WebSocket?: typeof WebSocket;
  /** @internal Given in a browser, and asked when a fallback is first needed. */
  tabs?: () => Promise<Tabs>;
}

export function allows(options: TransportOptions, transport: string): boolean {
  const hasSocketClass = Boolean(options.WebSocket ?? globalThis.WebSocket);
  if (transport === "ws" && !hasSocketClass) return false;
  return options.transports?.includes(transport) ?? true;
}

export function openWebSocket(options: TransportOptions, listener: TransportListener): Transport {
  const token = options.accessToken?.();
  const socket = new (options.WebSocket ?? WebSocket)(
    `${options.url.replace(/^http/, "ws")}ws`,
    token ? ["tandem", `bearer.${encodeURIComponent(token)}`] : [],
  );
  socket.onopen = listener.open;
  socket.onmessage = (event) => listener.message(event.data);
  socket.onclose = listener.close;
  socket.onerror = listener.close;
  return socket;
}
