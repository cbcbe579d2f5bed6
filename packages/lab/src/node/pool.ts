import { Worker, parentPort, workerData } from 'node:worker_threads';
import { InputError } from '@framemend/bitstream-model';
import { type Briefing, type Tasks, createTasks } from './tasks.js';
import type { Workbench } from './workbench.js';

/** Threads that run tasks. */
export interface Pool {
  /** Calls `work` for every item, each time with a thread that is free. The first failure ends it. */
  map<Item, Result>(items: readonly Item[], work: (tasks: Tasks, item: Item) => Promise<Result>): Promise<Result[]>;
  close(): Promise<void>;
}

interface Request {
  readonly task: keyof Tasks;
  readonly argument: never;
}

/** An error's class does not survive the crossing, so the reply says whether the input was at fault. */
type Reply = { readonly result: never } | { readonly error: Error; readonly inInput: boolean };

/** Runs the tasks that `ablate` sends to this worker thread. The module named as `Workbench.worker` calls it. */
export function serveAblation(loadRegistry: Workbench['loadRegistry']): void {
  const briefing: Briefing = workerData;
  let tasks: Tasks | undefined;
  parentPort?.on('message', async ({ task, argument }: Request) => {
    try {
      tasks ??= createTasks(briefing, await loadRegistry(briefing.plan.plugins));
      parentPort?.postMessage({ result: await tasks[task](argument) });
    } catch (thrown) {
      // A cause is left behind, since a plug-in can throw what cannot be cloned.
      const { message, stack } = thrown as Error;
      parentPort?.postMessage({
        error: Object.assign(new Error(message), { stack }),
        inInput: thrown instanceof InputError,
      });
    }
  });
}

/** The tasks, run one at a time on `worker`. */
function remoteTasks(worker: Worker): Tasks {
  const ended = new Promise<never>((_, reject) => {
    worker
      .on('error', reject)
      .on('exit', (code) => reject(new Error(`a worker thread ended early, with code ${code}`)));
  });
  ended.catch(() => undefined);
  const call = (task: keyof Tasks) => async (argument: unknown) => {
    worker.postMessage({ task, argument });
    const reply = await Promise.race([new Promise<Reply>((resolve) => worker.once('message', resolve)), ended]);
    if ('result' in reply) return reply.result;
    throw reply.inInput ? new InputError(reply.error.message, { cause: reply.error }) : reply.error;
  };
  return { encode: call('encode'), measure: call('measure'), snapshot: call('snapshot') };
}

/** A pool of at most `threads`, each started when there is first work for it. */
export function createPool(briefing: Briefing, { worker: entry, loadRegistry }: Workbench, threads: number): Pool {
  const workers: Worker[] = [];
  const lanes: Promise<Tasks>[] = [];

  async function start(): Promise<Tasks> {
    if (!entry) return createTasks(briefing, await loadRegistry(briefing.plan.plugins));
    const worker = new Worker(entry, { workerData: briefing });
    workers.push(worker);
    return remoteTasks(worker);
  }

  async function map<Item, Result>(
    items: readonly Item[],
    work: (tasks: Tasks, item: Item) => Promise<Result>,
  ): Promise<Result[]> {
    const results: Result[] = [];
    const queue = items.entries();
    const drain = async (lane: number): Promise<void> => {
      const tasks = await (lanes[lane] ??= start());
      for (const [index, item] of queue) results[index] = await work(tasks, item);
    };
    await Promise.all(Array.from({ length: Math.min(entry ? threads : 1, items.length) }, (_, lane) => drain(lane)));
    return results;
  }

  return { map, close: async () => void (await Promise.all(workers.map((worker) => worker.terminate()))) };
}
