// What the server tells a view, as docs/protocol.md describes it.

import type { Failure, Json } from "../connection/protocol";
import type { Change, Shapes, TreeNode } from "../rendering/tree";

export interface Update {
  s?: Shapes;
  t?: TreeNode;
  p?: Change;
  k?: string | null;
  token?: string;
  c?: [name: string, ...items: Json[]][];
  v?: unknown;
  invalid?: boolean;
}

export type NoticeKind = "failed" | "unknown" | "disconnected" | "stopped";

/** The JSON that follows a `live-root` in the page. */
export interface PageData extends Update {
  base: string;
  transports: string[];
  id?: string;
  dev?: boolean;
  /** The texts of notices, unless the app has turned those off. */
  notices?: Record<NoticeKind | "dismiss", string>;
  /** A tag for the user, which is empty for an anonymous one. */
  user?: string;
  /** Set when the page holds no connection, and posts its events instead. */
  http?: string;
}

export type Outcome = (failure: Failure | undefined, update?: Update) => void;

/** The text of a root's page data. */
export function pageTextOf(root: Element): string | undefined {
  const script = root.nextElementSibling;
  return script?.localName === "script" && script.getAttribute("type") === "application/json"
    ? script.textContent
    : undefined;
}

/** The data of the document's first view, which tells where the server's endpoints are. */
export function firstPageData(): PageData | undefined {
  const root = document.querySelector("[live-root]");
  const text = root && pageTextOf(root);
  return text ? JSON.parse(text) : undefined;
}

/** What `live:error` tells of a failure, which is not the update that may have come with it. */
export const detailOf = ({ code, message, detail }: Failure): Failure => ({ code, message, detail });
