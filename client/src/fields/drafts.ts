// The user's input apart from the page, for when the view is mounted anew or the document is loaded again.

import { closest, contains, findAll, isCheckable } from "../dom/elements";
import { keyed } from "../rendering/keys";
import { canShow, type Field, type FieldState, groupOf, hasValue, isSame, stateOf } from "./controls";
import type { Ownership } from "./ownership";

export interface Draft {
  state: FieldState;
  /** What stood there before the user's edits. Left out if the last of them was never answered. */
  base?: FieldState;
}

export type Drafts = Map<Field, Draft>;

/** Drafts by the keys of their fields, as they are stored. */
export interface StoredDrafts {
  /** Whose they are. Those of an anonymous user are for anyone. */
  user?: string;
  fields?: Record<string, FieldState>;
  bases?: Record<string, FieldState | undefined>;
}

export function draftsIn({ edits }: Ownership, root: Node): Drafts {
  const drafts: Drafts = new Map();
  for (const field of edits.fields.filter((field) => contains(root, field))) {
    drafts.set(field, { state: stateOf(field), base: edits.isUnanswered(field) ? undefined : edits.of(field)?.base });
  }
  return drafts;
}

/** Merges drafts with what the server renders now. Returns the fields whose input the server lacks. */
export function mergeDrafts({ controls, edits }: Ownership, drafts: Drafts): Set<Field> {
  const lacking = new Set<Field>();
  const merged = new Set<Field>();
  for (const [field, draft] of drafts) {
    if (merged.has(field)) continue;
    if (!field.isConnected || !canShow(field, draft.state)) {
      lacking.add(field);
      continue;
    }
    const group = groupOf(field);
    const rendered = group.map((member) => controls.renderedStateOf(member));
    // A radio button without a draft has joined its group since.
    const mine = group.map((member) => drafts.get(member)?.state ?? false);
    const base = group.map((member) => drafts.get(member)?.base ?? false);
    const isKnown = isSame(rendered, mine);
    const isMineNewest = draft.base === undefined || isSame(rendered, base);

    for (const [index, member] of group.entries()) {
      merged.add(member);
      if (!isKnown && !isMineNewest) edits.forget(member);
      edits.show(member, (isMineNewest ? mine : rendered)[index] as FieldState);
      if (!isKnown && isMineNewest) lacking.add(member);
    }
    if (lacking.has(field)) edits.reopen(field);
  }
  return lacking;
}

/** The document's fields, by keys that hold in another load of it. Other releases read these, so their form is fixed. */
export function fieldsByKey(): Map<string, Field> {
  const describe = (field: Field) =>
    [
      field.localName,
      closest(field, "[id]")?.getAttribute("id"),
      field.getAttribute("name") ?? field.getAttribute("live-hook"),
      isCheckable(field) && field.getAttribute("value"),
    ].join(" ");
  const fields = findAll("input,textarea,select,[name]").filter(hasValue);
  return keyed(fields.map((field) => [field, describe(field)]));
}

/** The drafts that may be written to storage. A password never is. */
export function storeDrafts(ownership: Ownership, mayStore: (field: Field) => boolean = () => true): StoredDrafts {
  const drafts = draftsIn(ownership, document);
  const stored: Required<Omit<StoredDrafts, "user">> = { fields: {}, bases: {} };
  for (const [key, field] of drafts.size ? fieldsByKey() : []) {
    const draft = drafts.get(field);
    if (!draft || field.getAttribute("type")?.toLowerCase() === "password" || !mayStore(field)) continue;
    stored.fields[key] = draft.state;
    stored.bases[key] = draft.base;
  }
  return stored;
}

/** The stored drafts for the fields in `root`, except where the user has begun anew. */
export function readDrafts({ edits }: Ownership, root: Node, { fields = {}, bases = {} }: StoredDrafts): Drafts {
  const drafts: Drafts = new Map();
  for (const [key, field] of fieldsByKey()) {
    const state = fields[key];
    if (state !== undefined && contains(root, field) && !edits.of(field))
      drafts.set(field, { state, base: bases[key] });
  }
  return drafts;
}

export const areFor = (stored: StoredDrafts, user: string | undefined): boolean => !stored.user || stored.user === user;
