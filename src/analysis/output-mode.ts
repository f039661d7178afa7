// Apart from the live rollup itself, so that naming the modes in --help costs no start-up time.

export const OUTPUT_MODES = ['append', 'update', 'complete'] as const;
export type OutputMode = (typeof OUTPUT_MODES)[number];
