// basketmill run count-words.mjs TEXT OUT. Counts the words between spaces.
export default (context, [input, output]) =>
  context
    .textFile(input)
    .flatMap((text) => text.split(' '))
    .map((token) => [token, 1])
    .reduceByKey((sum, more) => sum + more)
    .saveAsTextFile(output);
