import { Attributes } from "./attributes";
import { Changes } from "./changes";
import { Marks } from "./marks";
import { OutsideChanges } from "./outside-changes";
import { Parser } from "./parser";
import { Plans } from "./plan";

/** Sees an element before the server changes its attributes, beside a copy as it will be. `false` skips the change. */
export type BeforeUpdate = (from: Element, to: Element) => unknown;

export interface RenderOptions {
  onBeforeElUpdated?: BeforeUpdate;
}

/** What all trees in one document, or in one detached fragment, share. */
export class RenderContext {
  readonly options: RenderOptions;
  readonly parser = new Parser();
  readonly plans = new Plans(this.parser);
  readonly marks = new Marks();
  readonly changes = new Changes(this.marks);
  readonly attributes: Attributes;
  readonly outside: OutsideChanges;

  constructor(scope: Node, options: RenderOptions = {}) {
    this.options = options;
    this.attributes = new Attributes(scope, this.changes);
    this.outside = new OutsideChanges(scope);
    this.changes.observe(this.outside);
  }

  /** The twin of an editable element. The first call must come before the user has changed it. */
  twinOf(editable: Element): Element {
    const twin = this.marks.of(editable).twin ?? this.parser.inertCopy(editable, true);
    this.marks.pair(editable, twin);
    return twin;
  }
}

export const EDITABLE = "[contenteditable]:not([contenteditable=false])";
