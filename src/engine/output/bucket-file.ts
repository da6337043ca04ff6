// An output in a bucket. Its draft is a file on disk, which threads can write, and is uploaded when it is whole.
import { addAbortListener } from 'node:events';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { UsageError } from '../../model/errors.js';
import { isBucketUrl } from '../../model/urls.js';
import { keepTemporary, markTemporary } from '../storage/temporary-files.js';
import { callService } from '../stores/line.js';
import { absolutePath, withoutFileScheme } from '../stores/paths.js';
import { alsoAnInput, OutputFile } from './output-file.js';

class BucketFile extends OutputFile {
  constructor(private readonly url: string) {
    if (!/^s3:\/\/[^/]*\/.*[^/]$/s.test(url))
      throw new UsageError(`Cannot write ${url}: it is a bucket or a folder. Add the name of a file.`);
    callService('checkWritable', url).wait();
    super(
      join(
        tmpdir(),
        `basketmill-${url
          .slice(url.lastIndexOf('/') + 1)
          .replace(/[^\w.-]/g, '_')
          .slice(-50)}`,
      ),
      'private',
    );
  }

  override refuseToReplace(inputs: Iterable<string>): void {
    for (const input of inputs) if (isBucketUrl(input) && absolutePath(input) === this.url) throw alsoAnInput(this.url);
  }

  override async tryToCommit(signal?: AbortSignal): Promise<boolean> {
    const { url } = this;
    const stop = () => callService('stopUploads', url);
    this.close();
    markTemporary(url, 'in use', () => stop().waitAtExit());
    using _listener = signal && addAbortListener(signal, stop);
    try {
      await callService('upload', url, this.draft as string).result();
      return true;
    } finally {
      keepTemporary(url);
    }
  }

  override async commit(signal?: AbortSignal): Promise<void> {
    try {
      await this.tryToCommit(signal);
    } catch (error) {
      signal?.throwIfAborted();
      (error as Error).message += ` The finished result is kept as ${this.keepBeside()}.`;
      throw error;
    }
  }
}

/** Refuses at once a place that cannot be written. */
export const openOutputFile = (path: string): OutputFile =>
  isBucketUrl(path) ? new BucketFile(absolutePath(path)) : new OutputFile(withoutFileScheme(path));
