import { sharedEnds } from "../dom/text";

/** The part of a text that an edit replaces, where the browser tells. */
export interface Selected {
  start: number;
  end: number;
}

/** A field's text that knows when each of its characters was typed, so that a sent message can be taken out of it. */
export class TypedText {
  readonly text: string;
  #times: number[];

  constructor(text: string, times: number[] = new Array(text.length).fill(0)) {
    this.text = text;
    this.#times = times;
  }

  /** The text after an edit at `time`. Without a change, this very object. */
  edited(text: string, time: number, selected?: Selected): TypedText {
    const { length } = this.text;
    if (text === this.text && !selected) return this;
    const [head, tail] = sharedEnds(this.text, text, selected?.start, selected && length - selected.end);
    const typed = new Array(text.length - head - tail).fill(time);
    return new TypedText(text, this.#times.slice(0, head).concat(typed, this.#times.slice(length - tail)));
  }

  /** Only what was typed after `time`. */
  since(time: number): TypedText {
    const characters = this.text.split("").filter((_, index) => (this.#times[index] as number) > time);
    return new TypedText(
      characters.join(""),
      this.#times.filter((typed) => typed > time),
    );
  }
}
