// The tab's session storage, which a browser may deny or fill up. Pages then work without what it would have held.

export function readStored<T>(key: string): T | undefined {
  try {
    return JSON.parse(sessionStorage.getItem(key) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** Stores a value as JSON. `undefined` removes it. */
export function store(key: string, value: unknown): void {
  try {
    if (value === undefined) sessionStorage.removeItem(key);
    else sessionStorage.setItem(key, JSON.stringify(value));
  } catch (error) {
    if (value !== undefined) console.warn("Tandem: the page's input was not stored.", error);
  }
}
