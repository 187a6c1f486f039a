// A large frame travels in parts, each a line `+frame,start,end,total:text`. So each side sees that a slow link is
// making progress, and a resume goes on from the last part that arrived. See "Large frames" in docs/protocol.md.

/** In UTF-16 units. */
export const PART_LENGTH = 8192;

const endsInsidePair = (text: string, end: number): boolean => (text.codePointAt(end - 1) as number) > 0xffff;

/** The messages that carry the frame `head + items + "]"`, from the position `from` in its items on. */
export function* splitFrame(seq: number, head: string, items: string, from: number): Generator<string> {
  const total = items.length;
  for (let start = from; start < total; ) {
    let end = Math.min(start + PART_LENGTH, total);
    if (endsInsidePair(items, end)) end++;
    const text = (start === 0 ? head : "") + items.slice(start, end) + (end === total ? "]" : "");
    yield `+${seq},${start},${end},${total}:${text}`;
    start = end;
  }
}

/** What has arrived of the server's large frame. It outlasts a transport. */
export class PartialFrame {
  #frame = 0;
  #end = 0;
  #text = "";

  /** How far the frame of that number has come, in the server's own measure. */
  positionIn(frame: number): number | undefined {
    return frame === this.#frame ? this.#end : undefined;
  }

  /** Takes a line from the server. Returns the frame that it is or completes, or else nothing. */
  take(line: string): string | undefined {
    if (!line.startsWith("+")) return line;
    const colon = line.indexOf(":");
    const [frame, start, end, total] = line.slice(1, colon).split(",").map(Number) as [number, number, number, number];
    const text = (start === 0 ? "" : this.#text) + line.slice(colon + 1);
    const isWhole = end === total;
    this.#frame = isWhole ? 0 : frame;
    this.#end = end;
    this.#text = isWhole ? "" : text;
    return isWhole ? text : undefined;
  }
}
