// The sources other than delimited text. Their libraries load inside the tasks that use them.
import type { Context } from '../../engine/context.js';
import type { InputFile } from '../../engine/files.js';
import * as arff from './arff.js';
import type { ConversionRequest, ConvertedTable } from './converted.js';
import type { Format } from './detect.js';
import * as json from './json.js';
import * as mongo from './mongo.js';
import * as parquet from './parquet.js';
import * as spmf from './spmf.js';
import * as xlsx from './xlsx.js';

export { detectBinaryFormat, detectTextFormat, type Format } from './detect.js';
export { convertCollection } from './mongo.js';
export { isMongoUrl, redactUrl } from './mongo-url.js';
export { workbookToCsv } from './xlsx.js';

/** The modules whose exported functions run in tasks. */
export const formatTasks: Record<string, object> = { arff, json, mongo, parquet, spmf, xlsx };

export function convertFile(
  context: Context,
  file: InputFile,
  format: Exclude<Format, 'xlsx'>,
  request: ConversionRequest,
): Promise<ConvertedTable> {
  switch (format) {
    case 'json':
    case 'jsonl':
      return json.convertJson(context, file, format, request);
    case 'parquet':
      return parquet.convertParquet(context, file, request);
    case 'arff':
      return arff.convertArff(context, file, request);
    case 'spmf':
      return spmf.convertSpmf(context, file, request);
  }
}
