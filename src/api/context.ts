import { Context, type ContextOptions, checkPartitions, type Dataset, Runtime } from '../engine/index.js';
import { snapshotFile, splitAtLines } from '../input/files.js';
import { readLines } from '../input/text-lines.js';
import { sumOf } from '../model/arrays.js';
import { registerPackageFunctions } from './functions.js';
import { CONTEXT_OPTIONS, checkOptionNames } from './option-names.js';

/** The engine's context, with the sources that need to know about files. */
export class JobContext extends Context {
  private readonly inputPaths: Set<string>;

  constructor(runtime: Runtime) {
    super(runtime);
    this.inputPaths = runtime.inputPaths;
    registerPackageFunctions();
  }

  /** The lines of UTF-8 files. Each worker reads its own byte ranges. */
  textFile(paths: string | readonly string[], partitions?: number): Dataset<string> {
    const ranges = [paths].flat().map((path) => {
      const file = snapshotFile(path);
      this.inputPaths.add(file.path);
      return { file, start: 0, end: file.size };
    });
    const count = checkPartitions(partitions ?? this.partitionsFor(sumOf(ranges.map(({ end }) => end))));
    return this.fromPartitions('textFile', splitAtLines(ranges, count)).flatMap(readLines);
  }
}

/** A context for jobs of your own. Close it when they are done. */
export async function createContext(options: ContextOptions = {}): Promise<JobContext> {
  checkOptionNames('createContext', options, CONTEXT_OPTIONS);
  return new JobContext(await Runtime.start(options));
}

/** Runs `job` on a context of its own, and closes that whatever happens. */
export async function withContext<T>(
  options: ContextOptions,
  job: (context: JobContext, runtime: Runtime) => Promise<T>,
): Promise<T> {
  const runtime = await Runtime.start(options);
  try {
    return await job(new JobContext(runtime), runtime);
  } catch (error) {
    // What fails because of an abort, such as a write to the removed folder, is not the news.
    options.signal?.throwIfAborted();
    throw error;
  } finally {
    await runtime.close();
  }
}
