import type { Payload } from "../fields/payload";
import type { Page } from "../views/page";
import type { Uploads } from "./uploads";

/** Loads the chunk that uploads, once a page has a file input. Returns what a form's submit must wait for. */
export function bindUploads(page: Page): (form: HTMLFormElement, payload: Payload) => Promise<unknown> | undefined {
  let loading: Promise<Uploads> | undefined;
  page.context.changes.observe({
    selector: "[live-upload]",
    found(input) {
      loading ??= import("./uploads").then(({ Uploads }) => new Uploads(page));
      loading.then((uploads) => uploads.track(input as HTMLInputElement));
    },
  });
  return (form, payload) => loading?.then((uploads) => uploads.finish(form, payload));
}
