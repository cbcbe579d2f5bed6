/** How any of the workers says that it has failed. */
export interface Failure {
  readonly error: string;
}

/** What was thrown, in one line. */
export const failure = (error: unknown): Failure => ({
  error: (error instanceof Error ? error.message : String(error)).split('\n')[0],
});

/** Starts a worker, whose own `Failure` and whose crash both go to `onError`. */
export function startWorker<Reply extends object>(
  script: string,
  onReply: (reply: Reply) => void,
  onError: (message: string) => void,
): Worker {
  const worker = new Worker(script, { type: 'module' });
  worker.onmessage = ({ data }: MessageEvent<Reply | Failure>) =>
    'error' in data ? onError(data.error) : onReply(data);
  worker.onerror = ({ message }) => onError(message ?? 'the worker could not start');
  return worker;
}
