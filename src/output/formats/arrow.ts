// Arrow IPC: the file form (Feather) for files, and the streaming form for pipes.
import {
  AsyncByteQueue,
  type Data,
  DataType,
  makeBuilder,
  type RecordBatch,
  RecordBatchFileWriter,
  RecordBatchStreamWriter,
  type RecordBatchWriter,
  Schema,
  Vector,
} from 'apache-arrow';
import { batchOfData } from '../../arrow/batch.js';
import { closeAfter, type Destination } from '../destination.js';
import type { Sink } from '../sink.js';

/** Arrow's writers push bytes with no regard for the reader, so they are caught here and passed on. */
class Catcher extends AsyncByteQueue {
  readonly chunks: Uint8Array[] = [];

  override write(chunk: Uint8Array): void {
    this.chunks.push(chunk);
  }
}

export function arrowStreamSink(destination: Destination): Sink {
  return ipcSink(destination, new RecordBatchStreamWriter());
}

/** The file form allows a column one dictionary, and batches may each bring their own: so it holds values. */
export function arrowFileSink(destination: Destination): Sink {
  const sink = ipcSink(destination, new RecordBatchFileWriter());
  return {
    ...sink,
    open: (schema) => sink.open(withoutDictionaries(schema)),
    write: ({ schema, numRows, data }) =>
      sink.write(batchOfData(withoutDictionaries(schema), numRows, data.children.map(valuesOf))),
  };
}

function ipcSink(destination: Destination, writer: RecordBatchWriter): Sink {
  const catcher = new Catcher();
  const flush = () => destination.write(Buffer.concat(catcher.chunks.splice(0)));
  let schema: Schema;
  return {
    open(first) {
      schema = first;
      writer.reset(catcher, schema);
      return flush();
    },
    write(batch: RecordBatch) {
      // The writer silently ends the stream at a batch whose schema differs in the least, as in nullability.
      writer.write(batchOfData(schema, batch.numRows, batch.data.children));
      return flush();
    },
    close(error) {
      if (error) return destination.close(error);
      return closeAfter(destination, () => {
        writer.finish();
        return flush();
      });
    },
  };
}

function withoutDictionaries({ fields, metadata }: Schema): Schema {
  const plain = fields.map((field) =>
    DataType.isDictionary(field.type) ? field.clone({ type: field.type.dictionary }) : field,
  );
  return new Schema(plain, metadata);
}

function valuesOf(data: Data): Data {
  if (!DataType.isDictionary(data.type)) return data;
  const builder = makeBuilder({ type: data.type.dictionary, nullValues: [null] });
  for (const value of new Vector([data])) builder.append(value);
  return builder.finish().flush();
}
