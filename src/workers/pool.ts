// Worker threads that run the tasks of ../thread.ts. Threads start as work arrives, so a small job pays for one.
import { Worker } from 'node:worker_threads';
import { OldnewsError, UsageError } from '../errors.js';
import { packageFile } from '../package-files.js';
import { usableCores } from './cores.js';
import { keepFreedMemory } from './heap.js';
import { beat } from './heartbeat.js';

export type Task = (input: never) => unknown;

export interface Request {
  name: string;
  input: unknown;
}

export type Reply = { output: unknown } | { error: Partial<NodeJS.ErrnoException> };

/** A second task waits inside each thread, which so never idles while the main thread is busy. */
const DEPTH = 2;

/** Left alone, the space for new objects grows to 48 MB in every thread of a long run, which is no quicker for it. */
const HEAP = { maxYoungGenerationSizeMb: 12 };

const ERRORS: Record<string, new () => Error> = { OldnewsError, UsageError };

interface Job {
  request: Request;
  transfer: ArrayBuffer[];
  /** It takes many times as long as most, so nothing is queued behind it. */
  long: boolean;
  resolve(output: unknown): void;
  reject(error: unknown): void;
}

interface Thread {
  worker: Worker;
  jobs: Job[];
  /** Whether it has been given a long job, and so has paid for that code and memory. */
  isWarm?: boolean;
}

export class Workers {
  private readonly threads: Thread[] = [];
  private readonly waiting: Job[] = [];
  private failure?: Error;

  constructor(readonly size = usableCores()) {
    if (!Number.isInteger(size) || size < 1)
      throw new UsageError('--jobs must be a whole number, 1 or more.');
  }

  /** How many tasks to have under way to keep every thread fed. */
  get window(): number {
    return this.size * (DEPTH + 1);
  }

  /** `T` is the type of the task's function. The buffers in `transfer` move to the thread, and are empty afterwards. */
  run<T extends Task>(
    name: string,
    input: Parameters<T>[0],
    { transfer = [] as ArrayBuffer[], long = false } = {},
  ): Promise<Awaited<ReturnType<T>>> {
    return new Promise((resolve, reject) => {
      if (this.failure) throw this.failure;
      this.waiting.push({ request: { name, input }, transfer, long, resolve, reject });
      this.dispatch();
    });
  }

  async close(): Promise<void> {
    this.fail(new Error('the worker threads have been stopped'));
    await Promise.all(this.threads.map(({ worker }) => worker.terminate()));
  }

  private dispatch(): void {
    while (this.waiting.length > 0) {
      const thread = (this.waiting[0].long && this.warmThread()) || this.freeThread();
      if (!thread) return;
      const job = this.waiting.shift() as Job;
      thread.jobs.push(job);
      thread.isWarm ||= job.long;
      thread.worker.ref();
      thread.worker.postMessage(job.request, job.transfer);
    }
  }

  private warmThread(): Thread | undefined {
    return this.threads.find(({ isWarm, jobs }) => isWarm && !jobs.some((job) => job.long));
  }

  private freeThread(): Thread | undefined {
    return (
      this.threads.find(({ jobs }) => jobs.length === 0) ??
      (this.threads.length < this.size ? this.start() : undefined) ??
      this.threads.find(({ jobs }) => jobs.length < DEPTH && !jobs.some((job) => job.long))
    );
  }

  private start(): Thread {
    if (this.threads.length === 0) keepFreedMemory();
    // The parent's flags, such as --input-type, may not suit a thread.
    const worker = new Worker(packageFile('dist/bundle/thread.cjs'), { execArgv: [], resourceLimits: HEAP });
    const thread: Thread = { worker, jobs: [] };
    const died = (why: string) =>
      this.fail(new OldnewsError(`a worker thread died (${why}). Run the command again, with fewer --jobs.`));
    worker.on('message', (reply: Reply) => this.settle(thread, reply));
    worker.on('error', (error) => died(error.message));
    worker.on('exit', (code) => died(`exit code ${code}`));
    this.threads.push(thread);
    return thread;
  }

  private settle(thread: Thread, reply: Reply): void {
    const job = thread.jobs.shift();
    beat();
    // An idle pool does not keep the process alive, even if nobody closes it.
    if (thread.jobs.length === 0 && !this.failure) thread.worker.unref();
    if ('error' in reply)
      job?.reject(Object.assign(new (ERRORS[reply.error.name ?? ''] ?? Error)(), reply.error));
    else job?.resolve(reply.output);
    this.dispatch();
  }

  private fail(error: Error): void {
    this.failure ??= error;
    const jobs = [...this.waiting.splice(0), ...this.threads.flatMap((thread) => thread.jobs.splice(0))];
    for (const job of jobs) job.reject(this.failure);
  }
}
