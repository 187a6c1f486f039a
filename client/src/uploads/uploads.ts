import { closest, findAll, rootOf } from "../dom/elements";
import { listen } from "../dom/events";
import type { Payload } from "../fields/payload";
import type { Page } from "../views/page";
import type { View } from "../views/view";
import { UploadField } from "./field";
import { Previews } from "./previews";

/** The upload fields of a page. A field outlives its input, as its entries on the server do. */
export class Uploads {
  #page: Page;
  #previews = new Previews();
  /** For each view, by owner and name. */
  #fields = new WeakMap<View, Map<string, UploadField>>();
  #byInput = new WeakMap<EventTarget, UploadField>();
  /** The answers to questions about hidden fields must not lead to more questions. */
  #isAsking = false;

  constructor(page: Page) {
    this.#page = page;
    page.context.changes.observe({
      applied: () => this.#isAsking || this.#askHiddenFields(),
      selector: "[live-preview]",
      found: (element) => this.#previews.show(element),
    });
    page.observers.push({
      joined: () => this.#askHiddenFields(),
      left: (view) => {
        for (const field of this.#fields.get(view)?.values() ?? []) field.dropAll();
      },
    });
    addEventListener("change", ({ target }) => target && this.#byInput.get(target)?.takeFiles(), true);
    for (const type of ["dragover", "dragleave", "drop"] as const) listen(type, (event) => this.#onDrag(event));
  }

  /** Follows what the server has rendered into a file input. */
  track(input: HTMLInputElement): void {
    const view = this.#viewOf(input);
    if (!view) return;
    const owner = this.#page.context.marks.ownerOf(input);
    const key = `${owner} ${input.name}`;
    const fields = this.#fields.get(view) ?? new Map<string, UploadField>();
    const field = fields.get(key) ?? new UploadField({ view, owner, input }, this.#page.sender, this.#previews);
    this.#fields.set(view, fields.set(key, field));

    const isNew = !this.#byInput.has(input);
    this.#byInput.set(input, field);
    field.showIn(input);
    // The user may have been quicker than this chunk.
    if (isNew) field.takeFiles();
  }

  /** Resolves when the files that a form's submit counts on have arrived, and rejects if one has not. */
  async finish(form: HTMLFormElement, payload: Payload): Promise<void> {
    const view = this.#viewOf(form);
    const fields = [...((view && this.#fields.get(view)?.values()) ?? [])];
    // Without its input, a field belongs to no form in particular, so any handler of its owner may consume it.
    const owners = [form, ...findAll("*", form)].map((element) => this.#page.context.marks.ownerOf(element));
    const needed = fields.filter((field) => (field.input ? field.input.form === form : owners.includes(field.owner)));
    const hidden = needed.filter((field) => !field.input);
    await Promise.all(needed.map((field) => field.finish()));
    // As the hidden field beside an input does, this has the server refuse the submit if it has lost the files since.
    const instances = hidden.flatMap((field) => field.instanceWithFiles ?? []);
    if (instances.length) payload["live-upload"] = [payload["live-upload"] ?? [], instances].flat();
  }

  /** Any update may mean that an entry was cancelled or consumed, which only an input would show. */
  async #askHiddenFields(): Promise<void> {
    const fields = [...this.#page.views.values()].flatMap((view) => [...(this.#fields.get(view)?.values() ?? [])]);
    const hidden = fields.filter((field) => !field.input && field.instanceWithFiles);
    if (!hidden.length) return;
    this.#isAsking = true;
    await Promise.all(hidden.map((field) => field.askIfHidden()));
    this.#isAsking = false;
  }

  #viewOf(element: Element): View | undefined {
    const root = rootOf(element);
    return root ? this.#page.views.get(root) : undefined;
  }

  #onDrag(event: DragEvent): void {
    const zone = closest(event.target, "[live-drop]");
    const input = zone?.querySelector<HTMLInputElement>("[live-upload]:enabled");
    if (!zone || !input || !event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    const isOver =
      event.type === "dragover" || (event.type === "dragleave" && zone.contains(event.relatedTarget as Node));
    zone.classList.toggle("live-dragging", isOver);
    if (event.type === "drop") this.#byInput.get(input)?.pick([...event.dataTransfer.files]);
  }
}
