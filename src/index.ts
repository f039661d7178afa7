// The library. Each command is a thin wrapper on the function of the same name.

export type { DedupeTotals } from './analysis/dedupe.js';
export { type CompactOptions, type CompactResult, compact } from './api/compact.js';
export { dedupe, dedupeLines, openState } from './api/dedupe.js';
export { type ExportOptions, exportTweets, search } from './api/export.js';
export { type FilterOptions, type FilterTotals, filter, filterLines } from './api/filter.js';
export { type ForecastOptions, forecast } from './api/forecast.js';
export {
  type GenerateArchiveOptions,
  type GeneratedArchive,
  generateArchive,
} from './api/generate-archive.js';
export { type GenerateAvroOptions, generateAvro } from './api/generate-avro.js';
export { type IndexedKind, type IndexOptions, index } from './api/index.js';
export { type IngestOptions, type IngestSummary, ingest } from './api/ingest.js';
export { ingestOnSlurm, type SlurmOptions, type SlurmRun } from './api/ingest-slurm.js';
export { type MergeOptions, type MergeResult, merge } from './api/merge.js';
export { type NetworkOptions, network } from './api/network.js';
export { type ReportOptions, report } from './api/report.js';
export { type RollupOptions, rollup } from './api/rollup.js';
export { type SeriesOptions, series } from './api/series.js';
export { type Stats, stats, storedDamage } from './api/stats.js';
export { type TopOptions, top } from './api/top.js';
export { type TrendOptions, trend } from './api/trend.js';
export { type VerifyOptions, type VerifyResult, verify } from './api/verify.js';
export { type WavesOptions, waves } from './api/waves.js';
export { type Damage, describeDamage, OldnewsError, UsageError } from './errors.js';
export type { InputOptions, Progress } from './input/options.js';
export { createSink } from './output/create-sink.js';
export type { Format, SinkOptions } from './output/format.js';
export { type Batches, drain, MemorySink, type Sink } from './output/sink.js';
export type { DedupeOptions } from './pipeline/dedupe-options.js';
export type { Condition } from './query/condition.js';
export type { Kind } from './query/kinds.js';
export type { TweetConditions } from './query/options.js';
export { parseQuery } from './query/parse.js';
export type { Findings } from './read/findings.js';
export type { Parcel, ReadOptions } from './read/parcel.js';
export { readTweets } from './read/read.js';
export type { StateFile } from './store/state-file.js';
export type { StoreOptions } from './store/store.js';
export type { Period, TimeLike, TimeWindow } from './time.js';
export type { TweetColumn } from './tweet/columns.js';
export { hashtagKey } from './tweet/hashtag-key.js';
export { deleteSchema, tweetSchema } from './tweet/schema.js';
export type { TableOptions } from './tweet/table/options.js';
export { tokensOf } from './tweet/tokens.js';
