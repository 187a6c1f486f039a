import type { Page } from "../views/page";

/** Marks a `<template>` that holds an element of the document's own, while one of the view's has its place. */
const SHELF = "live-replaced";

/** Has the document's title and head follow the view. */
export function followHead({ commands, context }: Pick<Page, "commands" | "context">): void {
  commands.set("title", (_, title, markup = "") => ({
    before: () => {
      const elements = [...context.parser.parse(markup).children];
      document.title = title;
      exchange(elements);
      shelveReplaced(elements.map(subjectOf).filter(Boolean));
    },
  }));
}

/** An element that stays is left alone, so that a stylesheet doesn't load again. The order is kept, since styles depend on it. */
function exchange(elements: Element[]): void {
  const shown = [...document.head.querySelectorAll("[live-head]")];
  const gone = shown.filter((old) => !elements.some((element) => element.isEqualNode(old)));
  const staying = shown.filter((old) => !gone.includes(old));
  for (const element of elements) {
    if (staying[0]?.isEqualNode(element)) staying.shift();
    else document.head.insertBefore(element, staying[0] ?? null);
  }
  for (const old of [...gone, ...staying]) old.remove();
}

function shelveReplaced(subjects: unknown[]): void {
  for (const element of [...document.head.children]) {
    if (element.hasAttribute(SHELF)) {
      const shelved = (element as HTMLTemplateElement).content.firstChild as Element;
      if (!subjects.includes(subjectOf(shelved))) element.replaceWith(shelved);
    } else if (!element.hasAttribute("live-head") && subjects.includes(subjectOf(element))) {
      const shelf = document.createElement("template");
      shelf.toggleAttribute(SHELF);
      element.replaceWith(shelf);
      shelf.content.append(element);
    }
  }
}

/** What an element is about, if a page should say that only once. Keep this in step with the server's `PageHead`. */
function subjectOf(element: Element): string | undefined {
  if (!element.matches("meta,[rel=canonical],[rel=icon]")) return;
  return (
    element.getAttribute("name") ??
    element.getAttribute("property") ??
    element.getAttribute("rel")
  )?.toLowerCase();
}
