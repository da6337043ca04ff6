// A user's job that is small enough to be measured in a test.
export default (context) => context.parallelize([1, 2, 3, 4]).reduce((a, b) => a + b);
