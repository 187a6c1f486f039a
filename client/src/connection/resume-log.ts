import { PartialFrame } from "./parts";
import type { Failure, Json } from "./protocol";

/** Takes the server's answer to a frame: a failure, or else the reply's body. */
export type Answer = (failure: Failure | undefined, body?: Json, binary?: boolean) => void;

/** A numbered frame of the client's. */
export interface Entry {
  type: number;
  seq: number;
  /** The JSON of the items that follow `received`, without brackets. */
  items: string;
  answer?: Answer;
  /** Whether the frame may have reached the server. */
  sent?: boolean;
}

/** The numbered frames of one connection: those the server may lack, and those it has yet to answer. */
export class ResumeLog {
  readonly unacknowledged: Entry[] = [];
  readonly unanswered = new Map<number, Entry>();
  /** How many numbered frames have come from the server. */
  received = 0;
  readonly arriving = new PartialFrame();
  #seq = 0;

  /** How far the frame after `received` has come, if it comes in parts. */
  get partial(): number | undefined {
    return this.arriving.positionIn(this.received + 1);
  }

  add(type: number, items: string, answer?: Answer): Entry {
    const entry = { type, seq: ++this.#seq, items, answer };
    this.unacknowledged.push(entry);
    if (answer) this.unanswered.set(entry.seq, entry);
    return entry;
  }

  acknowledge(seq: number): void {
    const first = this.unacknowledged[0];
    if (first) this.unacknowledged.splice(0, seq - first.seq + 1);
  }

  answer(seq: number, ...answer: Parameters<Answer>): void {
    const entry = this.unanswered.get(seq);
    this.unanswered.delete(seq);
    this.acknowledge(seq);
    entry?.answer?.(...answer);
  }
}
