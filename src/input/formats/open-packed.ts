// Opens the sources that are first stored as packed columns: a MongoDB collection, and baskets in memory.

import type { Context } from '../../engine/index.js';
import { redactUrl } from '../../model/urls.js';
import type { InputFile } from '../sources/files.js';
import { addHeads, needsHead } from './describe.js';
import type { Description } from './format.js';
import { fetchCollection } from './mongo/mongo.js';
import { type OpenedTable, openDescribed } from './open-tables.js';
import { storeBaskets } from './packed-files.js';
import { type OpeningOptions, requestFor } from './request.js';

/** What stands for the file of a source that has none. */
const noFile = (name: string): InputFile => ({ path: '', name, size: 0, modified: 0 });

async function openPacked(
  context: Context,
  name: string,
  format: string,
  packed: Description,
  options: OpeningOptions,
): Promise<OpenedTable> {
  const request = requestFor(options);
  const [described] = needsHead(packed, request)
    ? await context
        .parallelize([packed], 1)
        .mapPartitions(addHeads, noFile(name), request)
        .named('read the first rows')
        .collect()
    : [{ ...packed, head: [] }];
  return openDescribed(noFile(name), format, described, options);
}

export function openBaskets(
  context: Context,
  baskets: readonly unknown[],
  options: OpeningOptions,
): Promise<OpenedTable> {
  return openPacked(context, 'The list of baskets', 'array', storeBaskets(context.scratchFolder(), baskets), options);
}

/** With `most`, it may stop after that many documents. */
export async function openCollection(
  context: Context,
  url: string,
  options: OpeningOptions,
  most: number | undefined,
): Promise<{ opened: OpenedTable; isCut: boolean }> {
  const { isCut, ...packed } = await fetchCollection(context, url, options.collection, requestFor(options), most);
  return { opened: await openPacked(context, redactUrl(url), 'MongoDB', packed, options), isCut };
}
