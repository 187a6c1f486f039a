/** The switches under `tandem.dev`. They last for as long as the tab. */
export interface DevelopmentSettings {
  /** Whether each frame is written to the console. */
  log: boolean;
  /** Milliseconds added to each round trip. */
  latency: number;
}

const STORAGE_KEY = "tandem-dev";

export function loadSettings(): DevelopmentSettings {
  const settings: DevelopmentSettings = { log: false, latency: 0 };
  withStorage((storage) => Object.assign(settings, JSON.parse(storage.getItem(STORAGE_KEY) ?? "{}")));
  return new Proxy(settings, {
    set(target, name, value) {
      if (name === "log") target.log = Boolean(value);
      else if (name === "latency" && Number.isFinite(value) && value >= 0) target.latency = value;
      else
        throw new TypeError("Set tandem.dev.log to true or false, or tandem.dev.latency to a number of milliseconds.");
      withStorage((storage) => storage.setItem(STORAGE_KEY, JSON.stringify(target)));
      return true;
    },
  });
}

function withStorage(use: (storage: Storage) => void): void {
  try {
    use(sessionStorage);
  } catch {
    // Where the browser denies storage, the settings last until the page is left.
  }
}
