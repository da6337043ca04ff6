// The baskets of another source, with the groups of their items beside those or in their place.

import type { Context, Counters } from '../../../engine/index.js';
import { type Rows, RowsBuilder, rowCount } from '../../../model/rows.js';
import { Kernel } from '../../../wasm/kernel.js';
import { Room } from '../../../wasm/read/columns/columns.js';
import type { InputOptions } from '../../options.js';
import type { Cleaning, Remarks } from '../../table.js';
import { type BasketSource, keptIf, type OpenedInput } from '../basket-source.js';
import { everyBasket } from '../count-items.js';
import { isTag, keyOfItem, listOfKeys } from '../item-keys.js';
import { ItemScanner, newItemsOf, type Scanned, type ScannedBlock, type ScanPlan } from '../item-scanner.js';
import { replaceItems } from '../with-keys/rule-items.js';
import { type Hierarchy, readHierarchy } from './hierarchy.js';

const UNLISTED_EXAMPLES = 3;

/** Takes the blocks of one scan, whose items it numbers alike, and scans them again. */
class Regrouping {
  readonly scanner: ItemScanner;
  private readonly rooms: Room[];
  /** For each item, the scanner's handles of what stands for it. */
  private readonly handles = new RowsBuilder();
  /** The items that the table lacks. Some are only words of --exclude and the like, and are in no basket. */
  private readonly unreported: (string | undefined)[] = [];
  private examples = 0;

  constructor(
    readonly kernel: Kernel,
    plan: ScanPlan,
    private readonly hierarchy: Hierarchy,
    private readonly unlisted: Counters,
  ) {
    this.scanner = new ItemScanner(kernel, plan);
    this.rooms = [new Room(kernel), new Room(kernel)];
  }

  scan(block: ScannedBlock): Iterable<ScannedBlock> {
    this.learn(newItemsOf(block));
    this.reportUnlisted(block);
    const { valued, keys } = block;
    const rows = valued ? this.withValues(valued) : replaceItems(block, this.handles.soFar, new RowsBuilder());
    const [first, second] = this.rooms;
    const handles = { offsets: first.put(rows.offsets), items: second.put(rows.items), rows: rowCount(rows) };
    return valued ? this.scanner.takeValues(handles) : this.scanner.scanHandles(handles, keys);
  }

  /** The words of values stay. A handle of 0 ends each, in case nothing stands for its item. */
  private withValues({ offsets, items: words }: Rows): Rows {
    const [builder, handles] = [new RowsBuilder(), this.handles.soFar];
    for (let row = 1; row < offsets.length; row++) {
      for (const word of words.subarray(offsets[row - 1], offsets[row])) {
        const isValue = (word | 0) < 0;
        if (!isValue) builder.pushRange(handles.items, handles.offsets[word], handles.offsets[word + 1]);
        builder.push(isValue ? word : 0);
      }
      builder.endRow();
    }
    return builder.take();
  }

  private learn(items: string[]): void {
    const { groups, keepsItems } = this.hierarchy;
    const lists = items.map((item) => [...(keepsItems || isTag(item) ? [item] : []), ...(groups.get(item) ?? [])]);
    for (const item of items) this.unreported.push(groups.has(item) || isTag(item) ? undefined : item);
    const list = listOfKeys(lists.flat().map(keyOfItem));
    const start = this.rooms[0].put(list);
    let at = this.scanner.handlesOf([start, start + list.length]) >> 2;
    for (const { length } of lists) {
      this.handles.pushRange(this.kernel.ints, at, at + length);
      this.handles.endRow();
      at += length;
    }
  }

  private reportUnlisted({ items }: Rows): void {
    for (let at = 0; at < items.length && this.examples < UNLISTED_EXAMPLES; at++) {
      const item = this.unreported[items[at]];
      if (item === undefined) continue;
      this.unlisted.add(item);
      this.unreported[items[at]] = undefined;
      this.examples++;
    }
  }
}

export function* scanLevels(
  records: Iterable<Scanned>,
  plan: ScanPlan,
  hierarchy: Hierarchy,
  unlisted: Counters,
): Generator<Scanned> {
  let regrouping: Regrouping | undefined;
  try {
    for (const record of records) {
      regrouping ??= new Regrouping(Kernel.acquire(), plan, hierarchy, unlisted);
      if ('newItems' in record) {
        yield* regrouping.scan(record);
        continue;
      }
      yield* regrouping.scanner.finish(record.skippedRows, record.spans);
      regrouping.kernel.release();
      regrouping = undefined;
    }
  } finally {
    regrouping?.kernel.release();
  }
}

function unlistedWarning(path: string, { keepsItems }: Hierarchy, unlisted: Counters): string[] {
  const examples = Array.from(unlisted, ([item]) => `"${item}"`).sort();
  if (examples.length === 0) return [];
  const fate = keepsItems ? 'are in no group' : 'are left out';
  return [
    `Items that ${path} does not list in its first column ${fate}, such as ${examples.slice(0, UNLISTED_EXAMPLES).join(', ')}.`,
  ];
}

/** Without --hierarchy, the input as it is. */
export async function withLevels(
  context: Context,
  input: OpenedInput,
  options: InputOptions,
  cleaning: Cleaning,
): Promise<OpenedInput> {
  const path = options.hierarchy;
  if (path === undefined) return input;
  const { hierarchy, ancestors, warnings } = await readHierarchy(context, options, cleaning);
  const shared = await context.broadcast(hierarchy);
  const unlisted = context.counters();
  const levelled = (source: BasketSource): BasketSource => {
    const scan: BasketSource['scan'] = async (plan, isKept) => {
      const whole = { ...everyBasket(), pairTables: undefined };
      const items = await source.scan(await context.broadcast({ ...plan.value, ...whole }), false);
      return keptIf(isKept, items.mapPartitions(scanLevels, plan, shared, unlisted));
    };
    const remarks = (): Remarks => ({
      assumed: source.remarks?.assumed ?? [],
      warnings: [...(source.remarks?.warnings ?? []), ...warnings, ...unlistedWarning(path, hierarchy, unlisted)],
    });
    // The source's other members may change while a stream arrives, so they are not copied.
    return Object.create(source, { scan: { value: scan }, remarks: { get: remarks } });
  };
  return { ancestors, read: (work) => input.read((source) => work(levelled(source))) };
}
