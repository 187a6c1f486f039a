const FIRST_PAUSE = 200;
const LONGEST_PAUSE = 5000;

/** Milliseconds before a retry. Even the first is spread out, so that a restarted node isn't met by all at once. */
export function backoff(failures: number): number {
  const pause = Math.min(FIRST_PAUSE * 2 ** failures, LONGEST_PAUSE);
  return pause * (0.25 + Math.random());
}
