import type { Page } from "../views/page";

/** The commands by which the server starts a form anew. */
export function bindFormCommands({ commands, fields }: Pick<Page, "commands" | "fields">): void {
  commands.set("reset", ({ event }) => ({ during: () => event && fields.reset(event) }));
}
