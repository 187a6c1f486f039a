import type { Json } from "../connection/protocol";

/** What `this` offers in a hook's callbacks, beside the hook's own members. */
export interface HookScope {
  el: HTMLElement;
  /** Sends an event to the element's component or view. Resolves with the handler's return value. */
  pushEvent(name: string, payload?: object): Promise<Json>;
  /** Listens for an event that the server pushes, until the hook is destroyed or the returned function is called. */
  handleEvent(name: string, listener: (payload: Json) => void): () => void;
}

export type Callback =
  "mounted" | "beforeUpdate" | "updated" | "beforeDestroy" | "destroyed" | "disconnected" | "reconnected";

export type Hook = Partial<Record<Callback, () => void>> &
  Record<string, Json> &
  ThisType<HookScope & Record<string, Json>>;
