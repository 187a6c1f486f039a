import { contentOf, isElement } from "../dom/elements";

interface Policy {
  createHTML(markup: string): string;
}

/** Turns the server's markup into nodes, in a document where nothing loads or runs. */
export class Parser {
  #inert = document.createElement("template").content.ownerDocument;
  #policy?: Policy;

  /** Parses markup as `parent` would. Without a parent, any HTML element may stand at the top, even a table row. */
  parse(markup: string, parent?: Node): ParentNode {
    const host = this.#hostLike(parent);
    // As a page load does, this makes shadow roots of the templates that ask for it. It runs no script either.
    if (markup.includes("shadowrootmode") && host.setHTMLUnsafe) host.setHTMLUnsafe(this.#trusted(markup));
    else host.innerHTML = this.#trusted(markup);
    return contentOf(host);
  }

  /** The same, but a `<template shadowrootmode>` stays a template. */
  parseLiterally(markup: string, parent?: Node): ParentNode {
    const host = this.#hostLike(parent);
    host.innerHTML = this.#trusted(markup);
    return contentOf(host);
  }

  inertCopy<E extends Element>(element: E, withChildren: boolean): E {
    return this.#inert.importNode(element, withChildren);
  }

  #hostLike(parent?: Node): Element {
    // A select would mark its first option as picked, and that option would then take the user's pick away.
    return isElement(parent) && parent.localName !== "select"
      ? this.#inert.createElementNS(parent.namespaceURI, parent.localName)
      : this.#inert.createElement("template");
  }

  #trusted(markup: string): string {
    const trusting: Policy = { createHTML: (text) => text };
    const { trustedTypes } = window as { trustedTypes?: { createPolicy(name: string, rules: Policy): Policy } };
    this.#policy ??= trustedTypes?.createPolicy("tandem", trusting) ?? trusting;
    return this.#policy.createHTML(markup);
  }
}
