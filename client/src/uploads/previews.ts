/** Shows picked files in images and videos, straight from the user's disk. */
export class Previews {
  #previews = new Map<string, { file: File; url?: string }>();

  offer(id: string, file: File): void {
    if (!this.#previews.has(id)) this.#previews.set(id, { file });
  }

  drop(id: string): void {
    URL.revokeObjectURL(this.#previews.get(id)?.url ?? "");
    this.#previews.delete(id);
  }

  show(element: Element): void {
    const preview = this.#previews.get(element.getAttribute("live-preview") as string);
    if (!preview || !/^(img|video|audio)$/.test(element.localName)) return;
    // A document with this origin is what an SVG file becomes when the user opens its preview in a tab.
    if (preview.file.type.includes("svg")) return;
    preview.url ??= URL.createObjectURL(preview.file);
    if (element.getAttribute("src") !== preview.url) element.setAttribute("src", preview.url);
  }
}
