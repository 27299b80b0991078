import { LIMITS } from '../../../catalog/limits.ts';
import { type Sentence, say } from '../../../catalog/sentence.ts';
import { CopiedColumn, SCALARS } from '../copies/column.ts';
import { unsupported } from '../unsupported.ts';
import { chosen, type Decoder, type ScalarSchema, scalarDecoder } from './scalars.ts';

export type Schema = string | Schema[] | Definition;

interface Field {
  name: string;
  type: Schema;
  'field-id'?: number;
}

interface Definition extends Omit<ScalarSchema, 'type'> {
  type: Schema;
  name?: string;
  namespace?: string;
  fields?: Field[];
  items?: Schema;
  values?: Schema;
}

/** Makes the decoders of one file's schema. Each of these is asked for a place, which may be NULL. */
export class Decoders {
  /** The types that have a name, each with the namespace of the names within it. */
  private readonly named = new Map<string, [Definition, string]>();
  private readonly open = new Set<Definition>();

  constructor(private readonly fileName: Sentence) {}

  of(name: string, schema: Schema, namespace: string): Decoder {
    if (Array.isArray(schema)) return this.union(name, schema, namespace);
    const definition = typeof schema === 'string' ? { type: schema } : schema;
    const { type } = definition;
    if (typeof type !== 'string') return this.of(name, type, namespace);
    if (type === 'null') return alwaysNull(new CopiedColumn(name, SCALARS.null));

    const [own, inner] =
      this.named.get(`${namespace}.${type}`) ?? this.named.get(type) ?? this.define(definition, namespace);
    if (this.open.has(own)) throw unsupported(say`${this.fileName} has a type that contains itself`);
    this.open.add(own);
    const decoder = this.value(name, own, inner);
    this.open.delete(own);
    return neverNull(decoder);
  }

  private define(definition: Definition, outer: string): [Definition, string] {
    const { name, namespace = outer } = definition;
    if (name === undefined || !['record', 'error', 'enum', 'fixed'].includes(definition.type as string))
      return [definition, outer];
    const fullName = name.includes('.') || !namespace ? name : `${namespace}.${name}`;
    const entry: [Definition, string] = [definition, fullName.slice(0, Math.max(0, fullName.lastIndexOf('.')))];
    this.named.set(fullName, entry);
    return entry;
  }

  private value(name: string, definition: Definition, namespace: string): Decoder {
    const { type, fields = [], items = '', values = '', logicalType } = definition;
    if (type === 'map')
      return repeated(name, 'map', [this.of('key', 'string', ''), this.of('value', values, namespace)]);
    if (type === 'array') {
      // Iceberg's form for a map whose keys are not text.
      const pair = logicalType === 'map' ? (items as Definition).fields : undefined;
      if (pair?.length === 2) return repeated(name, 'map', this.fields(pair, namespace));
      return repeated(name, 'list', [this.of('element', items, namespace)]);
    }
    if (type !== 'record' && type !== 'error') return scalarDecoder(name, definition as ScalarSchema);
    const decoders = this.fields(fields, namespace);
    return { column: new CopiedColumn(name, 'struct', columnsOf(decoders)), add: inTurn(decoders) };
  }

  private fields(fields: Field[], namespace: string): Decoder[] {
    return fields.map((field) => {
      const decoder = this.of(field.name, field.type, namespace);
      decoder.column.id = field['field-id'];
      return decoder;
    });
  }

  /** As Spark gives it: the one type beside null, or else a struct with a member for each, of which one is set. */
  private union(name: string, branches: Schema[], namespace: string): Decoder {
    const isNull = (branch: Schema): boolean => branch === 'null' || (branch as Definition).type === 'null';
    const types = branches.filter((branch) => !isNull(branch));
    // Avro stores the two alike, so a long reads both.
    const isWhole = types.length === 2 && types.includes('int') && types.includes('long');
    const only =
      types.length <= 1 || isWhole ? this.of(name, isWhole ? 'long' : (types[0] ?? 'null'), namespace) : undefined;
    const members = only ? [] : types.map((type, position) => this.of(`member${position}`, type, namespace));
    const column = only?.column ?? new CopiedColumn(name, 'struct', columnsOf(members));
    const byBranch = branches.map((branch): Decoder => {
      if (isNull(branch)) return alwaysNull(column);
      const set = members.map((member, at) => (types[at] === branch ? member : alwaysNull(member.column)));
      return only ?? neverNull({ column, add: inTurn(set) });
    });
    return { column, add: (cursor) => chosen(byBranch, cursor).add(cursor) };
  }
}

const columnsOf = (decoders: Decoder[]): CopiedColumn[] => decoders.map(({ column }) => column);

function alwaysNull(column: CopiedColumn): Decoder {
  return { column, add: () => column.present.addByte(0) };
}

function neverNull({ column, add }: Decoder): Decoder {
  return {
    column,
    add: (cursor) => {
      column.present.addByte(1);
      add(cursor);
    },
  };
}

function inTurn(decoders: Decoder[]): Decoder['add'] {
  return (cursor) => {
    for (const { add } of decoders) add(cursor);
  };
}

/** Items come in blocks, until an empty one. A block with a negative count gives its size in bytes too. */
function repeated(name: string, shape: 'list' | 'map', parts: Decoder[]): Decoder {
  const addItem = inTurn(parts);
  const column = new CopiedColumn(name, shape, columnsOf(parts));
  const add: Decoder['add'] = (cursor) => {
    let length = 0;
    for (let count = cursor.int(); count !== 0; count = cursor.int()) {
      if (count < 0) cursor.length();
      length += Math.abs(count);
      if (length > LIMITS.rowBytes) throw new RangeError('no such length');
      for (let left = Math.abs(count); left > 0; left--) addItem(cursor);
    }
    column.lengths.addInt32(length);
  };
  return { column, add };
}
