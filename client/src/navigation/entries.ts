import { listen } from "../dom/events";

export type Position = [x: number, y: number];

/** The part of the Navigation API that is used here. */
interface Traversals {
  addEventListener(type: "currententrychange", listener: (event: { from: { key: string } }) => void): void;
  traverseTo(key: string): unknown;
}

/** Knows the entries of the tab's history by a stamp in their state, which outlives a reload. */
export class Entries {
  /** The id of the present entry. */
  current = 0;
  /** Shared by the entries of one mount, between which only parameters change. */
  mount?: number;

  /** By entry. The browser restores scroll too, but before the view has come back. */
  #positions = new Map<number, Position>();
  #traversals = (window as { navigation?: Traversals }).navigation;
  /** The browser's key for the entry before the last change. */
  #leftKey?: string;

  constructor() {
    this.enter();
    listen("scroll", () => this.notePosition());
    this.#traversals?.addEventListener("currententrychange", ({ from }) => (this.#leftKey = from.key));
  }

  /** Takes up the entry that the browser is at, and returns where it was scrolled to. */
  enter(): Position | undefined {
    const [entry, mount, position] = history.state?.tandem ?? [];
    this.current = entry ?? Math.random();
    this.mount = mount ?? this.mount ?? this.current;
    return this.#positions.get(this.current) ?? position ?? undefined;
  }

  push(url: URL): void {
    this.stamp();
    this.current = Math.random();
    history.pushState(null, "", url);
  }

  /** Returns to the present entry, at `url`, which the browser has just left. Older browsers can only add its like. */
  undoMove(url: string): void {
    if (this.#leftKey) {
      this.#traversals?.traverseTo(this.#leftKey);
    } else {
      history.pushState(null, "", url);
      this.stamp();
    }
  }

  stamp(url?: URL | string): void {
    const tandem = [this.current, this.mount, this.#positions.get(this.current)];
    history.replaceState({ ...history.state, tandem }, "", url);
  }

  notePosition(): void {
    this.#positions.set(this.current, [scrollX, scrollY]);
  }
}
