import { execFileSync } from 'node:child_process';
import { expect, it } from 'vitest';
import { RecordReader } from '../../schemas/avro/record-reader.ts';
import { parseWriterSchema, shippedSchema } from '../../schemas/avro/schema.ts';
import { SchemaBook } from '../../schemas/avro/schema-book.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { describeWithTools } from '../support/tools.ts';

const [SEED, WRITERS] = [process.env.FUZZ_SEED ?? '1', process.env.FUZZ_RUNS ?? '600'];

describeWithTools(['python'], "other writers' schemas", ({ python }) => {
  it('are resolved as fastavro resolves them, record by record', () => {
    const args = [packageFile('test/interop/writer_schemas.py'), packageFile('schemas'), SEED, WRITERS];
    const counts = { read: 0, refused: 0 };
    for (const { file, schema, records } of JSON.parse(execFileSync(python, args, { maxBuffer: 2 ** 30 }))) {
      const book = new SchemaBook();
      book.learn(parseWriterSchema(schema));
      const reader = new RecordReader(book, [shippedSchema(file)]);
      for (const { hex, value } of records) {
        const read = () => reader.read(Buffer.from(hex, 'hex'));
        counts[value === null ? 'refused' : 'read']++;
        if (value !== null) expect(read(), schema).toEqual(value);
        else
          expect(read, schema).toThrow(
            expect.objectContaining({ reason: expect.stringMatching(/^invalid_field|^incompatible_schema/) }),
          );
      }
    }
    expect(Math.min(counts.read, counts.refused)).toBeGreaterThan(WRITERS / 2);
  });
});
