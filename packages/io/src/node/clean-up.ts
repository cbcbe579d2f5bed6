const pending = new Set<() => void>();

const runPending = (): void => pending.forEach((cleanUp) => cleanUp());

/** Runs `cleanUp` if the process exits before the returned function is called. */
export function onEarlyExit(cleanUp: () => void): () => void {
  if (pending.size === 0) process.on('exit', runPending);
  pending.add(cleanUp);
  return () => {
    pending.delete(cleanUp);
    if (pending.size === 0) process.off('exit', runPending);
  };
}
