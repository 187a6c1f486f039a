import type { Failure } from "../connection/protocol";

// A constructed sheet is no inline style, so the strictest Content-Security-Policy allows it.
const STYLES = `
  :host { all: initial }
  section { inset: auto 12px 12px; width: auto; max-width: 1100px; max-height: 55vh; margin: 0 auto; padding: 0 16px 12px;
    box-sizing: border-box; overflow: auto; border: 0; border-top: 4px solid #f0616d; border-radius: 8px;
    background: #1d1f24; color: #f1f2f4; box-shadow: 0 8px 32px #0006; font: 14px/1.5 system-ui, sans-serif }
  header { display: flex; gap: 16px; align-items: start; position: sticky; top: 0; padding: 12px 0 8px; background: inherit }
  strong { flex: 1; font-size: 16px; overflow-wrap: anywhere }
  button { padding: 2px 12px; border: 1px solid #8a909c; border-radius: 6px; background: none; color: inherit; font: inherit; cursor: pointer }
  pre { margin: 0; font: 12px/1.6 ui-monospace, monospace; white-space: pre-wrap; overflow-wrap: anywhere }
  .library { color: #9aa1ad }`;

const LIBRARY_FRAME = /^\s+at (System|Microsoft|Tandem)\.|^\s*--- /;

/** Shows what only the developer can put right: an exception with its stack, or an event that has no handler. */
export function showFailures(): void {
  addEventListener("live:error", (event) => {
    const failure = (event as CustomEvent<Failure>).detail;
    if (failure.detail || failure.code === "unknown-event") {
      hide();
      show(failure);
    }
  });
  // The edit may well be the fix. If it is not, the failure follows.
  addEventListener("live:event:$hot-reload", hide);
  addEventListener("keydown", (event) => event.key === "Escape" && hide());
}

function hide(): void {
  document.querySelector("tandem-failure")?.remove();
}

function show({ message, detail = "" }: Failure): void {
  const close = create("button", { onclick: hide }, "Close");
  const lines = detail
    .split("\n")
    .map((line) => create("span", { className: LIBRARY_FRAME.test(line) ? "library" : "" }, `${line}\n`));
  // A popover lies above all else, yet takes no focus and leaves the page usable.
  const panel = create(
    "section",
    { popover: "manual", role: "alert" },
    create("header", {}, create("strong", {}, message), close),
    create("pre", {}, ...(detail ? lines : [])),
  );
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLES);

  const shown = document.createElement("tandem-failure");
  const shadow = shown.attachShadow({ mode: "open" });
  shadow.adoptedStyleSheets = [sheet];
  shadow.append(panel);
  document.body.append(shown);
  panel.showPopover();
}

function create<K extends keyof HTMLElementTagNameMap>(
  name: K,
  properties: Partial<HTMLElementTagNameMap[K]>,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
}
