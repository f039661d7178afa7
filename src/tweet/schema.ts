import { schemaOf } from '../arrow/batch.js';
import { DELETE_COLUMNS, TWEET_COLUMNS } from './columns.js';

export const tweetSchema = schemaOf(TWEET_COLUMNS);
export const deleteSchema = schemaOf(DELETE_COLUMNS);
