// The sources other than delimited text. Their libraries load inside the tasks that use them.
import type { Context } from '../../engine/index.js';
import type { InputFile } from '../files.js';
import { convertArff } from './arff.js';
import type { ConversionRequest, ConvertedTable } from './converted.js';
import type { Format } from './detect.js';
import { convertJson } from './json.js';
import { convertParquet } from './parquet.js';
import { convertSpmf } from './spmf.js';

export { detectBinaryFormat, detectTextFormat, type Format } from './detect.js';
export { convertCollection } from './mongo.js';
export { isMongoUrl, redactUrl } from './mongo-url.js';
export { workbookToCsv } from './xlsx.js';

export function convertFile(
  context: Context,
  file: InputFile,
  format: Exclude<Format, 'xlsx'>,
  request: ConversionRequest,
): Promise<ConvertedTable> {
  switch (format) {
    case 'json':
    case 'jsonl':
      return convertJson(context, file, format, request);
    case 'parquet':
      return convertParquet(context, file, request);
    case 'arff':
      return convertArff(context, file, request);
    case 'spmf':
      return convertSpmf(context, file, request);
  }
}
