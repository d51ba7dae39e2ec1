import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { createCodecs } from '../../schemas/codecs.ts';
import { packageFile } from '../../schemas/package-file.ts';
import { EACH_SAMPLE } from '../support/sample-records.ts';
import { describeWithTools } from '../support/tools.ts';

const FROZEN = packageFile('test/formats/fixtures/topic-records-1.json');
const frozen = JSON.parse(readFileSync(FROZEN, 'utf8'));

// A changed .avsc has another fingerprint. Keep the old file, and have the codec's book learn it.
it('records written by the first release are still read', () => {
  const codecs = createCodecs();
  const read = frozen.map(({ codec, hex }) => [codec, codecs[codec].decode(Buffer.from(hex, 'hex'))]);
  const asThen = (record) => ('vehicle' in record ? { ...record, vehicle: null } : record);
  expect(read).toEqual(EACH_SAMPLE.map(([codec, record]) => [codec, asThen(record)]));
});

const REWRITE_WITH_FASTAVRO = `
import fastavro, glob, io, json, sys
from fastavro.schema import fingerprint, to_parsing_canonical_form
schemas = [fastavro.parse_schema(json.load(open(path))) for path in glob.glob(sys.argv[1] + "/**/*.avsc", recursive=True)]
by_frame = {"c301" + fingerprint(to_parsing_canonical_form(schema), "CRC-64-AVRO"): schema for schema in schemas}
for sample in json.load(open(sys.argv[2])):
    frame, body, again = sample["hex"][:20], io.BytesIO(bytes.fromhex(sample["hex"][20:])), io.BytesIO()
    fastavro.schemaless_writer(again, by_frame[frame], fastavro.schemaless_reader(body, by_frame[frame]))
    print(frame + again.getvalue().hex())
`;

describeWithTools(['python'], 'another implementation of Avro', ({ python }) => {
  it('finds each schema by its fingerprint, and writes each record back to the same bytes', () => {
    const lines = execFileSync(python, ['-c', REWRITE_WITH_FASTAVRO, packageFile('schemas'), FROZEN]);
    expect(String(lines).trim().split(/\s+/)).toEqual(frozen.map(({ hex }) => hex));
  });
});

it.each([2, 3])('predictions and scored outcomes of their schemas number %i are still read', (number) => {
  const samples = JSON.parse(readFileSync(packageFile(`test/formats/fixtures/result-records-${number}.json`), 'utf8'));
  expect(samples).toHaveLength(2);
  for (const { codec, record, hex } of samples) {
    expect(createCodecs()[codec].decode(Buffer.from(hex, 'hex'))).toMatchObject({ coldStart: false, ...record });
  }
});
