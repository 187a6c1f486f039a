import { closest, findAll } from "../dom/elements";
import type { PatchObserver } from "./changes";

const sourcesOf = (media: HTMLMediaElement): string =>
  JSON.stringify([media, ...findAll("source", media)].map((source) => source.getAttribute("src")));

/** A player reads its sources and `muted` only when it is made. This has it follow them as a fresh page would. */
export function followMedia(): PatchObserver {
  const before = new Map<HTMLMediaElement, string>();
  return {
    changing(element) {
      const media = closest<HTMLMediaElement>(element, "audio,video");
      if (media && !before.has(media)) before.set(media, sourcesOf(media));
    },
    attributeChanged(element, name) {
      if (name === "muted" && element instanceof HTMLMediaElement) element.muted = element.defaultMuted;
    },
    patched() {
      // Setting its own `src` has loaded a player already.
      for (const [media, sources] of before)
        if (!media.hasAttribute("src") && sourcesOf(media) !== sources) media.load();
      before.clear();
    },
  };
}
