// What a worker thread can be asked to do. Each task's code loads when it is first asked for.

export const TASKS = {
  decodeBlocks: async () => (await import('../input/bzip2/span.js')).decodeBlocks,
  parse: async () => (await import('../tweet/parse.js')).parse,
  stage: async () => (await import('../ingest/stage.js')).stage,
};

export type TaskName = keyof typeof TASKS;
type Task<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
export type TaskInput<Name extends TaskName> = Parameters<Task<Name>>[0];
export type TaskOutput<Name extends TaskName> = Awaited<ReturnType<Task<Name>>>;

export interface Request {
  name: TaskName;
  input: unknown;
}

export type Reply = { output: unknown } | { error: Partial<NodeJS.ErrnoException> };
