// Opens a job's files, streams and collections as a source of baskets.
import type { Context } from '../../engine/index.js';
import type { ReadingOptions } from '../options.js';
import { gatherSources, type Source } from '../sources/sources.js';
import { rowSource } from './basket-per-row/row-source.js';
import type { BasketSource, OpenedInput } from './basket-source.js';
import { groupedSource } from './item-per-row/grouped-source.js';
import { firstTimes } from './rows/times.js';
import { cleaningFor } from './side-files/cleaning.js';
import { withLevels } from './side-files/levels-source.js';
import { sideOptions } from './side-files/side-files.js';
import { recovering, Tables } from './tables.js';

export async function openInput(context: Context, sources: Source[], options: ReadingOptions): Promise<OpenedInput> {
  const { basket, limit } = options;
  const isGrouped = basket !== undefined;
  const cleaning = await cleaningFor(context, options);
  // The rows of one basket may lie anywhere in a collection.
  const main = await Tables.open(context, sources, options, {
    streams: true,
    mostDocuments: isGrouped ? undefined : limit,
  });
  const joined =
    options.join === undefined
      ? undefined
      : await Tables.open(context, await gatherSources(context, options.join), {
          ...sideOptions(options),
          basket,
          where: options.joinWhere,
          dateOrder: options.dateOrder,
          missing: options.missing,
          // Columns that go by number do so in both tables.
          header:
            options.header === false && Object.keys(options.joinWhere ?? {}).every((name) => /^\d+$/.test(name))
              ? false
              : undefined,
        });
  const prepare = async (): Promise<BasketSource> => {
    if (!isGrouped) return rowSource(context, main, cleaning, options);
    const [firstTime] =
      options.time === undefined
        ? []
        : await (await main.partitions()).mapPartitions(firstTimes).named('find a time').take(1);
    return groupedSource(context, main, joined, { ...cleaning, firstTime }, limit);
  };
  let source: BasketSource | undefined;
  const input: OpenedInput = {
    read: (work) =>
      recovering(joined ? [main, joined] : [main], async () => {
        const prepared = source ?? (await prepare());
        source = undefined;
        const result = await work(prepared);
        source = prepared;
        return result;
      }),
  };
  return withLevels(context, input, options, cleaning);
}
