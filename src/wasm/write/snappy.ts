// One block of Snappy, through snappy.kernel.ts.
import { Kernel } from '../kernel.js';
import { SNAPPY_TABLE_BYTES } from '../kernels.generated.js';

export function snappy(bytes: Uint8Array): Uint8Array {
  return Kernel.use((kernel) => {
    const { call } = kernel;
    const start = kernel.put(bytes);
    const output = call.reserve(bytes.length + bytes.length / 6 + 64);
    const end = call.snappy(start, start + bytes.length, call.allocate(SNAPPY_TABLE_BYTES), output);
    return new Uint8Array(kernel.bytes.subarray(output, end));
  }, 'little');
}
