// The schema in the footer of a Parquet file that has our kinds of column. Every column may hold nulls.
import {
  CONVERTED_TYPE,
  ELEMENT,
  LOGICAL_TYPE,
  REPETITION,
  STORAGE,
  TIME_UNIT,
  TIMESTAMP,
} from './parquet-format.js';
import type { ColumnKind, Layout } from './plain.js';
import { Thrift, type ThriftField } from './thrift.js';

const { i32, struct, text } = Thrift;
const NOTHING = struct({});

/** Older readers know a type by its converted form, and newer ones by its logical one. */
function annotation(converted: number, logical: number, details = NOTHING) {
  return { [ELEMENT.convertedType]: i32(converted), [ELEMENT.logicalType]: struct({ [logical]: details }) };
}

const ANNOTATIONS: Partial<Record<ColumnKind, ReturnType<typeof annotation>>> = {
  text: annotation(CONVERTED_TYPE.string, LOGICAL_TYPE.string),
  texts: annotation(CONVERTED_TYPE.list, LOGICAL_TYPE.list),
  time: annotation(
    CONVERTED_TYPE.timestampMillis,
    LOGICAL_TYPE.timestamp,
    struct({ [TIMESTAMP.isUtc]: Thrift.true, [TIMESTAMP.unit]: struct({ [TIME_UNIT.millis]: NOTHING }) }),
  ),
};

/** The names from the root down to a column's values. */
export const pathOf = (name: string, kind: ColumnKind) =>
  kind === 'texts' ? [name, 'list', 'element'] : [name];

/** The schema is a tree written depth first, in which each group says how many children it has. */
export function schemaField(layout: Layout): ThriftField {
  const columns = Object.entries(layout);
  const root = struct({ [ELEMENT.name]: text('arrow_schema'), [ELEMENT.children]: i32(columns.length) });
  return Thrift.list([root, ...columns.flatMap(([name, kind]) => elementsOf(name, kind))]);
}

function elementsOf(name: string, kind: ColumnKind): ThriftField[] {
  const element = (label: string, repetition: number, more: object) =>
    struct({ [ELEMENT.name]: text(label), [ELEMENT.repetition]: i32(repetition), ...more });
  if (kind !== 'texts')
    return [
      element(name, REPETITION.optional, { [ELEMENT.type]: i32(STORAGE[kind].type), ...ANNOTATIONS[kind] }),
    ];
  const [, list, item] = pathOf(name, kind);
  return [
    element(name, REPETITION.optional, { [ELEMENT.children]: i32(1), ...ANNOTATIONS.texts }),
    element(list, REPETITION.repeated, { [ELEMENT.children]: i32(1) }),
    ...elementsOf(item, 'text'),
  ];
}
