// Stages with many more tasks than slots: small ones, some that outlast a batch, and one whose process always dies.
export default async function (context) {
  const numbers = (count) => context.parallelize(Array(count).keys(), count);
  const reported = () =>
    context.stages
      .at(-1)
      .tasks.map(({ partition }) => partition)
      .sort((a, b) => a - b);
  const small = [await numbers(1000).collect(), reported()];
  const dawdle = (n) => {
    if (n % 12 === 1) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 5200);
    return n;
  };
  const slow = [await numbers(24).map(dawdle).collect(), reported()];
  const lost = await numbers(100)
    .map((n) => n === 31 && process.exit(1))
    .collect()
    .catch((error) => error);
  console.log(JSON.stringify({ small, slow, lost: [lost.name, lost.partition] }));
}
